//! Conductor arrangements from which line data follow.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_with::skip_serializing_none;

/// How the earth return is computed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[schemars(inline)]
#[non_exhaustive]
pub enum EarthModel {
    /// The leading terms of Carson's series; heights do not matter.
    #[default]
    Simplified,
    /// Carson's full integral; needs true heights.
    Carson,
}

/// Where cable sheaths are grounded.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[schemars(inline)]
#[non_exhaustive]
pub enum SheathBonding {
    /// They carry current in every sequence.
    #[default]
    BothEnds,
    /// They carry zero-sequence current only.
    CrossBonded,
    /// They carry no current.
    SinglePoint,
}

/// A tower or cable arrangement. Its conductors are rows of `conductors`.
#[skip_serializing_none]
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Geometry {
    /// Unique id.
    pub id: String,
    /// Resistivity of the soil.
    pub earth_resistivity_ohm_m: f64,
    /// Default `simplified`.
    pub earth_model: Option<EarthModel>,
    /// Default `both-ends`.
    pub sheath_bonding: Option<SheathBonding>,
    /// Free text.
    pub notes: Option<String>,
}

/// What a conductor carries.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[schemars(inline)]
#[non_exhaustive]
pub enum ConductorRole {
    /// One of the three phases of a circuit.
    #[default]
    Phase,
    /// A wire grounded at both ends.
    EarthWire,
    /// An insulated fourth wire.
    Neutral,
}

/// One conductor, bundle or single-core cable of a geometry.
#[skip_serializing_none]
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Conductor {
    /// Unique id.
    pub id: String,
    /// The geometry it belongs to.
    pub geometry: String,
    /// Default `phase`.
    pub role: Option<ConductorRole>,
    /// Circuit of a phase or neutral. Default 1.
    pub circuit: Option<u32>,
    /// Horizontal position.
    pub x_m: f64,
    /// Height above ground.
    pub y_m: f64,
    /// Geometric mean radius of one subconductor.
    pub gmr_mm: f64,
    /// Resistance of one subconductor.
    pub r_ohm_per_km: f64,
    /// Diameter of one subconductor; capacitances need it.
    pub diameter_mm: Option<f64>,
    /// Subconductors in the bundle. Default 1.
    pub bundle_count: Option<u32>,
    /// Distance between neighbouring subconductors.
    pub bundle_spacing_mm: Option<f64>,
    /// Mean diameter of a cable's sheath.
    pub sheath_diameter_mm: Option<f64>,
    /// Resistance of the sheath.
    pub sheath_r_ohm_per_km: Option<f64>,
    /// Of the cable's insulation; its capacitance needs it.
    pub relative_permittivity: Option<f64>,
    /// Free text.
    pub notes: Option<String>,
}
