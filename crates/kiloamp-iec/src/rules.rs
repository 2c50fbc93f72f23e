//! The table entries that the IEC method reads, looked up once.

use kiloamp_tables::{Reading, Rule};

/// Each field is the table entry of the same name.
pub(crate) struct Rules<'a> {
    pub(crate) c_max_lv_6: &'a Rule<'a>,
    pub(crate) c_min_lv_6: &'a Rule<'a>,
    pub(crate) c_max_lv_10: &'a Rule<'a>,
    pub(crate) c_min_lv_10: &'a Rule<'a>,
    pub(crate) c_max_hv: &'a Rule<'a>,
    pub(crate) c_min_hv: &'a Rule<'a>,
    pub(crate) c_at_nominal_kv: &'a Rule<'a>,
    pub(crate) corrections_in_minimum_case: &'a Rule<'a>,
    pub(crate) corrections_in_all_sequences: &'a Rule<'a>,
    pub(crate) transformer_correction: &'a Rule<'a>,
    pub(crate) k_t: &'a Rule<'a>,
    pub(crate) unit_correction: &'a Rule<'a>,
    pub(crate) temperature_coefficient: &'a Rule<'a>,
    pub(crate) feeder_r_over_x: &'a Rule<'a>,
    pub(crate) fictitious_resistance: &'a Rule<'a>,
    pub(crate) large_generator_mva: &'a Rule<'a>,
    pub(crate) motor_r_over_x: &'a Rule<'a>,
    pub(crate) large_motor_mw_per_pole_pair: &'a Rule<'a>,
    pub(crate) motor_group: &'a Rule<'a>,
    pub(crate) regenerating_drive: &'a Rule<'a>,
    pub(crate) covers_wind_and_pv: &'a Rule<'a>,
    pub(crate) induction_generator_r_over_x: &'a Rule<'a>,
    pub(crate) doubly_fed: &'a Rule<'a>,
    pub(crate) kappa: &'a Rule<'a>,
    pub(crate) method_a_cap_lv: &'a Rule<'a>,
    pub(crate) method_b: &'a Rule<'a>,
    pub(crate) method_b_waiver_r_over_x: &'a Rule<'a>,
    pub(crate) method_c_frequency_ratio: &'a Rule<'a>,
    pub(crate) dc_frequency_ratio: &'a Rule<'a>,
    near_generator: &'a Rule<'a>,
    pub(crate) mu: &'a Rule<'a>,
    pub(crate) q: &'a Rule<'a>,
    pub(crate) static_exciter_limit_s: &'a Rule<'a>,
    pub(crate) compound_exciter_limit_s: &'a Rule<'a>,
    pub(crate) meshed_steady_state: &'a Rule<'a>,
    pub(crate) excitation_ceiling: &'a Rule<'a>,
    pub(crate) lambda_machine: &'a Rule<'a>,
    pub(crate) lambda_min_reactance: &'a Rule<'a>,
    pub(crate) thermal_n: &'a Rule<'a>,
    pub(crate) thermal_n_range: &'a Rule<'a>,
    pub(crate) unknown_end_temperature_c: &'a Rule<'a>,
    pub(crate) unknown_power_factor: &'a Rule<'a>,
    pub(crate) unknown_motor: &'a Rule<'a>,
    pub(crate) unknown_xd_saturated: &'a Rule<'a>,
    pub(crate) highest_voltage: &'a Rule<'a>,
}

impl<'a> Rules<'a> {
    pub(crate) fn new(reading: &'a Reading<'a>) -> Self {
        Self {
            c_max_lv_6: reading.rule("c_max_lv_6"),
            c_min_lv_6: reading.rule("c_min_lv_6"),
            c_max_lv_10: reading.rule("c_max_lv_10"),
            c_min_lv_10: reading.rule("c_min_lv_10"),
            c_max_hv: reading.rule("c_max_hv"),
            c_min_hv: reading.rule("c_min_hv"),
            c_at_nominal_kv: reading.rule("c_at_nominal_kv"),
            corrections_in_minimum_case: reading.rule("corrections_in_minimum_case"),
            corrections_in_all_sequences: reading.rule("corrections_in_all_sequences"),
            transformer_correction: reading.rule("transformer_correction"),
            k_t: reading.rule("k_t"),
            unit_correction: reading.rule("unit_correction"),
            temperature_coefficient: reading.rule("temperature_coefficient"),
            feeder_r_over_x: reading.rule("feeder_r_over_x"),
            fictitious_resistance: reading.rule("fictitious_resistance"),
            large_generator_mva: reading.rule("large_generator_mva"),
            motor_r_over_x: reading.rule("motor_r_over_x"),
            large_motor_mw_per_pole_pair: reading.rule("large_motor_mw_per_pole_pair"),
            motor_group: reading.rule("motor_group"),
            regenerating_drive: reading.rule("regenerating_drive"),
            covers_wind_and_pv: reading.rule("covers_wind_and_pv"),
            induction_generator_r_over_x: reading.rule("induction_generator_r_over_x"),
            doubly_fed: reading.rule("doubly_fed"),
            kappa: reading.rule("kappa"),
            method_a_cap_lv: reading.rule("method_a_cap_lv"),
            method_b: reading.rule("method_b"),
            method_b_waiver_r_over_x: reading.rule("method_b_waiver_r_over_x"),
            method_c_frequency_ratio: reading.rule("method_c_frequency_ratio"),
            dc_frequency_ratio: reading.rule("dc_frequency_ratio"),
            near_generator: reading.rule("near_generator"),
            mu: reading.rule("mu"),
            q: reading.rule("q"),
            static_exciter_limit_s: reading.rule("static_exciter_limit_s"),
            compound_exciter_limit_s: reading.rule("compound_exciter_limit_s"),
            meshed_steady_state: reading.rule("meshed_steady_state"),
            excitation_ceiling: reading.rule("excitation_ceiling"),
            lambda_machine: reading.rule("lambda_machine"),
            lambda_min_reactance: reading.rule("lambda_min_reactance"),
            thermal_n: reading.rule("thermal_n"),
            thermal_n_range: reading.rule("thermal_n_range"),
            unknown_end_temperature_c: reading.rule("unknown_end_temperature_c"),
            unknown_power_factor: reading.rule("unknown_power_factor"),
            unknown_motor: reading.rule("unknown_motor"),
            unknown_xd_saturated: reading.rule("unknown_xd_saturated"),
            highest_voltage: reading.rule("highest_voltage"),
        }
    }

    /// The multiple of its rated current above which a machine is near a fault.
    pub(crate) fn near_machine_ratio(&self) -> f64 {
        self.near_generator.numbers::<2>()[0]
    }

    /// The share that motors may add before a fault is near them.
    pub(crate) fn near_motor_share(&self) -> f64 {
        self.near_generator.numbers::<2>()[1]
    }
}
