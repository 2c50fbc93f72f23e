//! Which breakers are generator breakers, to which the ordinary ratings do not apply.

use kiloamp_core::{Grid, Location};
use kiloamp_network::rows::{Device, DeviceKind};
use kiloamp_network::{ElementId, Nameplate};

/// The faults for which only the generator feeds through the device, and those for which only
/// the system does; `None` for any other device.
pub(crate) fn sides(
    grid: &Grid<'_>,
    device: &Device,
    bus: usize,
    element: Option<ElementId>,
) -> Option<[Location; 2]> {
    if !matches!(device.kind, DeviceKind::IecHvBreaker | DeviceKind::AnsiHvBreaker)
        || device.generator_breaker == Some(false)
    {
        return None;
    }
    let network = grid.network;
    let holds_only_generators = |bus: usize| {
        let others =
            grid.terminals_at_bus(bus).iter().filter(|terminal| Some(terminal.element) != element);
        let mut others = others
            .map(|terminal| network.nameplate(terminal.element))
            .filter(|row| {
                !matches!(row, Nameplate::Grounding(_) | Nameplate::Shunt(_) | Nameplate::Load(_))
            })
            .peekable();
        others.peek().is_some() && others.all(|row| matches!(row, Nameplate::Generator(_)))
    };
    let behind_element = element.is_some_and(|element| match network.nameplate(element) {
        Nameplate::Generator(_) => true,
        Nameplate::Switch(_) | Nameplate::Line(_) | Nameplate::Reactor(_) => network.elements()
            [element]
            .buses()
            .iter()
            .any(|&far| far != bus && holds_only_generators(far)),
        _ => false,
    });
    if !behind_element && element.is_some() && holds_only_generators(bus) {
        return Some([Location::ElementSide, Location::BusSide]);
    }
    (behind_element || device.generator_breaker == Some(true))
        .then_some([Location::BusSide, Location::ElementSide])
}
