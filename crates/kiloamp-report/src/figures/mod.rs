//! Drawings, as inline SVG. The style sheet gives them their colours.

pub(crate) mod one_line;
pub(crate) mod phasors;
pub(crate) mod waterfall;
pub(crate) mod wave;

use kiloamp_network::plain_text;
use maud::{Markup, html};

/// A coordinate, to a tenth of a pixel.
fn px(value: f64) -> f64 {
    (value * 10.0).round() / 10.0
}

fn label(x: f64, y: f64, class: &str, text: &str) -> Markup {
    html! { text x=(px(x)) y=(px(y)) class=[(!class.is_empty()).then_some(class)] { (plain_text(text)) } }
}

fn polyline(class: &str, points: impl IntoIterator<Item = (f64, f64)>) -> Markup {
    let points: Vec<_> = points.into_iter().map(|(x, y)| format!("{},{}", px(x), px(y))).collect();
    html! { polyline class=[(!class.is_empty()).then_some(class)] points=(points.join(" ")) {} }
}

fn canvas(class: &str, width: f64, height: f64, description: &str, content: Markup) -> Markup {
    let (width, height) = (px(width), px(height));
    html! { svg class=(class) role="img" aria-label=(plain_text(description)) width=(width) height=(height) viewBox={ "0 0 " (width) " " (height) } { (content) } }
}

/// Text cut to a number of characters, with an ellipsis where it was longer.
pub(crate) fn shortened(text: &str, most: usize) -> String {
    if text.chars().count() <= most {
        text.to_owned()
    } else {
        text.chars().take(most.saturating_sub(1)).chain(['…']).collect()
    }
}

/// 1, 2 or 5 times a power of ten, so that about this many steps cover a span.
fn round_step(span: f64, steps: f64) -> f64 {
    let rough = (span / steps).max(1e-9);
    let power = 10f64.powf(rough.log10().floor());
    [1.0, 2.0, 5.0]
        .map(|digit| digit * power)
        .into_iter()
        .find(|&step| step >= rough)
        .unwrap_or(10.0 * power)
}
