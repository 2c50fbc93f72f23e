//! A validated network, with its ids resolved.

use foldhash::HashMap;
use serde::Serialize;
use serde::de::IgnoredAny;
use sha2::{Digest, Sha256};

use crate::rows::Bus;
use crate::{
    Element, ElementId, Nameplate, NetworkFile, Problem, Problems, did_you_mean, validate,
};

/// The name of the state that the tables give.
pub const BASE_SCENARIO: &str = "base";

/// A network that has passed validation.
#[derive(Clone, Debug)]
pub struct Network {
    pub(crate) file: NetworkFile,
    pub(crate) bus_by_id: HashMap<String, usize>,
    pub(crate) element_by_id: HashMap<String, ElementId>,
    pub(crate) elements: Vec<Element>,
    pub(crate) warnings: Vec<Problem>,
}

impl Network {
    /// Validates a file, reporting every problem in one pass.
    pub fn new(file: NetworkFile) -> Result<Self, Problems> {
        validate::validate(file)
    }

    /// The data as written.
    pub fn file(&self) -> &NetworkFile {
        &self.file
    }

    /// What is implausible in the data, or was not read from its source.
    pub fn warnings(&self) -> &[Problem] {
        &self.warnings
    }

    /// The warnings, for a reader to place and add to.
    #[doc(hidden)]
    pub fn warnings_mut(&mut self) -> &mut Vec<Problem> {
        &mut self.warnings
    }

    /// A digest of the data that is the same in every file format.
    pub fn digest(&self) -> String {
        digest(&self.file)
    }

    /// Where each element is connected.
    #[doc(hidden)]
    pub fn elements(&self) -> &[Element] {
        &self.elements
    }

    /// The row of an element.
    #[doc(hidden)]
    pub fn nameplate(&self, element: ElementId) -> Nameplate<'_> {
        Nameplate::nth(&self.file, element).expect("element ids come from this network").0
    }

    /// The bus at one terminal of an element.
    #[doc(hidden)]
    pub fn bus_at(&self, element: ElementId, terminal: usize) -> &Bus {
        &self.file.buses[self.elements[element].buses[terminal]]
    }

    /// The index of a bus.
    #[doc(hidden)]
    pub fn bus(&self, id: &str) -> Result<usize, Problem> {
        (self.bus_by_id.get(id).copied())
            .ok_or_else(|| unknown("bus", id, self.file.buses.iter().map(|bus| &*bus.id)))
    }

    /// The index of an element.
    #[doc(hidden)]
    pub fn element(&self, id: &str) -> Result<ElementId, Problem> {
        let ids = (0..self.elements.len()).map(|element| self.nameplate(element).id());
        self.element_by_id.get(id).copied().ok_or_else(|| unknown("element", id, ids))
    }

    /// The index of a device.
    #[doc(hidden)]
    pub fn device(&self, id: &str) -> Result<usize, Problem> {
        let ids = || self.file.devices.iter().map(|device| &*device.id);
        ids().position(|known| known == id).ok_or_else(|| unknown("device", id, ids()))
    }

    /// `base`, then the scenarios of the file.
    pub fn scenario_ids(&self) -> impl Iterator<Item = &str> {
        std::iter::once(BASE_SCENARIO).chain(self.file.scenarios.iter().map(|row| &*row.id))
    }

    /// For each element: whether it is in service and, for a switch, closed. With no scenario, as
    /// the tables give it.
    #[doc(hidden)]
    pub fn active_elements(&self, scenario: Option<&str>) -> Result<Vec<bool>, Problem> {
        let name = scenario.unwrap_or(BASE_SCENARIO);
        let rows = || (0..self.elements.len()).map(|element| self.nameplate(element));
        let mut in_service: Vec<_> = rows().map(|row| row.common().in_service).collect();
        let mut closed: Vec<_> = rows()
            .map(|row| !matches!(row, Nameplate::Switch(s) if s.closed == Some(false)))
            .collect();
        if name != BASE_SCENARIO {
            let row = (self.file.scenarios.iter().find(|row| row.id == name))
                .ok_or_else(|| unknown("scenario", name, self.scenario_ids()))?;
            let set = |flags: &mut [bool], ids: &Option<Vec<String>>, value| {
                ids.iter().flatten().for_each(|id| flags[self.element_by_id[id]] = value);
            };
            set(&mut closed, &row.close, true);
            set(&mut closed, &row.open, false);
            set(&mut in_service, &row.put_in, true);
            set(&mut in_service, &row.take_out, false);
        }
        Ok(in_service.iter().zip(closed).map(|(&a, b)| a && b).collect())
    }
}

pub(crate) fn unknown<'a>(what: &str, id: &str, known: impl Iterator<Item = &'a str>) -> Problem {
    let hint =
        did_you_mean(id, known).unwrap_or_else(|| format!("add that {what}, or correct the id"));
    Problem::error(format!("there is no {what} `{id}`")).hint(hint)
}

/// The first 16 hexadecimal digits of the SHA-256 of a value's compact JSON, without its notes.
pub fn digest(value: &impl Serialize) -> String {
    let json = serde_json::to_string(value).expect("plain data serialises");
    let mut hasher = Sha256::new();
    // Quotes inside strings are escaped, so only a key can match.
    let mut pieces = json.split(",\"notes\":");
    hasher.update(pieces.next().unwrap_or_default());
    for piece in pieces {
        let mut note = serde_json::Deserializer::from_str(piece).into_iter::<IgnoredAny>();
        note.next();
        hasher.update(&piece[note.byte_offset()..]);
    }
    hasher.finalize()[..8].iter().map(|byte| format!("{byte:02x}")).collect()
}
