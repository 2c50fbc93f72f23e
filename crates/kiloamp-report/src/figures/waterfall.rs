//! From the IEC figure to the ANSI figure, one cause at a time.

use kiloamp_duty::Causes;
use maud::{Markup, html};

use super::{canvas, label, polyline, px};
use crate::document::rounded;

const WIDTH: f64 = 440.0;
const LEFT: f64 = 96.0;
const RIGHT: f64 = 62.0;
const ROW: f64 = 21.0;

pub(crate) fn draw(iec_ka: f64, causes: &Causes) -> Markup {
    let mut bars = vec![("IEC", 0.0, iec_ka, "third", rounded(iec_ka))];
    let mut level = iec_ka;
    for (name, ka) in causes.parts() {
        bars.push((
            name,
            level,
            level + ka,
            if ka > 0.0 { "first" } else { "second" },
            format!("{}{}", if ka > 0.0 { "+" } else { "" }, rounded(ka)),
        ));
        level += ka;
    }
    bars.push(("ANSI", 0.0, level, "third", rounded(level)));
    let highest = bars.iter().map(|bar| bar.2).fold(1e-9, f64::max);
    let x = |ka: f64| LEFT + (WIDTH - LEFT - RIGHT) * ka / highest;
    let content = html! {
        @for (top, (name, from, to, class, text)) in (0..).map(|row| ROW * f64::from(row)).zip(&bars) {
            (label(LEFT - 8.0, top + 15.0, "end", name))
            rect class=(class) x=(px(x(from.min(*to)))) y=(top + 4.0) width=(px((x(*to) - x(*from)).abs())) height="14" {}
            @if *name != "ANSI" { (polyline("grid", [(x(*to), top + 4.0), (x(*to), top + ROW + 4.0)])) }
            (label(WIDTH - 2.0, top + 15.0, "end", text))
        }
    };
    canvas(
        "half",
        WIDTH,
        ROW * bars.len() as f64 + 2.0,
        "The gap between IEC and ANSI by cause, in kA",
        content,
    )
}
