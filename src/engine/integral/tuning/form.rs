//! The constants of the asymptotic approximation and of the series' axes.
//!
//! The constants decide how many terms the series needs, and have no part in how accurate the checked
//! result is. `search.rs` makes them, and says how to run it. That search fits a short series.
//! `foot_offset` and the crease's three serve the longest series, so they are chosen for few fallbacks
//! in `benches/surfaces.py` instead. Keep a new set only if that benchmark is the faster for it.

/// Declares each constant once: with its meaning, its value without a yield and with one, and its
/// name for the search. A constant of 0 is not used.
macro_rules! form {
    ($($(#[$doc:meta])* $name:ident: $plain:literal, $with_yield:literal;)*) => {
        #[derive(Debug, Clone, Copy)]
        pub(crate) struct Form {
            $($(#[$doc])* pub(crate) $name: f64,)*
        }

        impl Form {
            const PLAIN: Self = Self { $($name: $plain,)* };
            const WITH_YIELD: Self = Self { $($name: $with_yield,)* };

            pub(crate) fn of(dividend_yield: f64) -> Self {
                if dividend_yield > 0.0 { Self::WITH_YIELD } else { Self::PLAIN }
            }

            #[cfg(test)]
            pub(crate) fn constants(&mut self) -> Vec<(&'static str, &mut f64)> {
                vec![$((stringify!($name), &mut self.$name),)*]
            }
        }
    };
}

form! {
    /// The carry at which `L = ln 2`, in units of `σ/√τ`, and the approximation's `k`.
    balance: 1.04, 0.213;
    knee: 1.6, 0.516;
    /// The weights of `κ`, `σ²` and time itself in shortening the time over which the rate's moves
    /// bear on exercise.
    reach_by_reversion: 0.449, 0.452;
    reach_by_variance: 0.0201, 0.0199;
    reach_cut: 0.138, 0.145;
    /// The weights of `κ`, `σ²` and a rising rate in shortening the time behind the stock's deviation.
    deviation_by_reversion: 0.0253, 0.00987;
    deviation_by_variance: 0.0117, 0.0104;
    deviation_by_rise: 0.154, 0.0982;
    /// What a drift of the rate, up or down, and the floor's height add to the carry.
    lift_by_rise: 0.149, 0.261;
    lift_by_fall: 0.0516, 0.035;
    lift_by_floor: 1.94, 0.125;
    /// The boundary layer: its share of the rate's deviation, which counts up to this many floors;
    /// its share of the drift; and its least thickness.
    layer_by_rate: 0.297, 0.0411;
    layer_cap: 1.65, 1.83;
    layer_by_drift: 9.90e-5, 0.00245;
    thinnest_layer: 7.60e-5, 7.07e-5;
    /// The rate axis is linear in the carry's logarithm within about a width of its centre.
    centre: 0.159, 6.19e-4;
    width: 1.95, 4.21;
    /// The time axis is linear in `√τ` up to this share of the root of the time in which the boundary
    /// settles. That time is shortened by `κ`, `σ²` and a rising rate, and lengthened by a falling one.
    time_offset: 0.644, 0.788;
    time_by_reversion: 0.0238, 0.157;
    time_by_variance: 0.0613, 0.186;
    time_by_rise: 1.41, 0.987;
    time_by_fall: 1.9, 1.03;
    /// The carry at the kink, in units of `qσ√τ`.
    kink_carry: 0.0, 0.153;
    /// The share of the rate's volatility that the floor does not account for already.
    rate_share: 0.0, 0.138;
    /// The worth of waiting for the dividends to overtake the interest, in deviations.
    waiting: 0.0, 0.464;
    /// The weights of `q`, `κ`, `σ²` and a rising rate in shortening that wait.
    cut_by_yield: 0.0, 1.98;
    cut_by_reversion: 0.0, 0.385;
    cut_by_variance: 0.0, 0.149;
    cut_by_rise: 0.0, 0.63;
    /// The lift and its boundary layer, from the deviation of `r − qX`.
    lift_by_carry_sd: 0.0, 0.483;
    layer_by_carry_sd: 0.0, 0.491;
    /// How much of the dividends that outlast a falling rate counts, and how the yield shortens them.
    outlasting: 0.0, 0.808;
    outlasting_cut: 0.0, 0.231;
    /// The width over which a rise turns into a fall, as a share of the dividends.
    blur: 0.0, 0.0715;
    /// The kink's width, from the boundary's steepness there and from the floor, and `s` over it.
    turn: 0.0, 0.765;
    turn_by_floor: 0.0, 0.0363;
    saturation: 0.0, 0.552;
    /// The share of the foot's depth that the series scales, from a deviation of `play_time` on, and
    /// what a falling rate adds to it.
    foot_share: 0.0, 0.311;
    play_time: 0.0, 0.0995;
    play_by_fall: 0.0, 1.67;
    /// The toe's steepness under a falling rate, and how a high floor lessens that.
    steeper_by_fall: 0.0, 1.46;
    steeper_by_floor: 0.0, 0.465;
    /// The toe's width, from the rate's noise and from its fall.
    toe_by_noise: 0.0, 1.68;
    toe_by_fall: 0.0, 0.729;
    /// The rate axis starts from this share of `w`, and is centred on this share of the kink.
    foot_offset: 0.0, 0.07;
    centre_by_turn: 0.0, 1.01;
    /// The crease counts once `κT (1 − θ/q)` is past its onset. The other two are its full weight,
    /// and its width in standard deviations.
    crease_onset: 0.0, 2.0;
    crease_weight: 0.0, 0.5;
    crease_width: 0.0, 3.0;
}
