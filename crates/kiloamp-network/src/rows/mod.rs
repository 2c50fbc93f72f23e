//! One type for each table of the network file.

mod branches;
mod buses;
mod devices;
mod geometry;
mod machines;
mod supplies;
mod transformers;

pub use branches::{Coupling, Line, Reactor, Switch};
pub use buses::{Bus, Load, Scenario, Shunt};
pub use devices::{Device, DeviceKind, Insulation, LvBreakerType, Metal, RatingBasis};
pub use geometry::{Conductor, ConductorRole, EarthModel, Geometry, SheathBonding};
pub use machines::{
    Exciter, Generator, GeneratorKind, Locality, Motor, MotorKind, Neutral, OperatingPoint, Rotor,
};
pub use supplies::{Converter, ConverterKind, Utility};
pub use transformers::{
    GroundingTransformer, PairResistance, ThreeWindingTransformer, Transformer, WindingPair,
    Windings,
};
