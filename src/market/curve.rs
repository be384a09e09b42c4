//! This file bootstraps zero rates from one day's par yields.
//!
//! To six months a yield is a bill's simple interest, `P = 1/(1 + y t)`. Past that it is the coupon
//! of a bond that is worth par, and pays every six months back from its maturity. Forward rates are
//! flat between tenors, as the Hull-White model reads them, so the curve reprices every quote.

use crate::math::roots;
use crate::model::CurvePillar;
use crate::model::limits::RATE;

const COUPON_PERIOD: f64 = 0.5;

/// The curve of `quotes`, each a tenor and its par yield, in rising order of tenor. The error is the
/// first tenor that no forward rate within the limits can price.
pub(super) fn bootstrap(
    quotes: impl IntoIterator<Item = (f64, f64)>,
) -> Result<Vec<CurvePillar>, f64> {
    let mut curve: Vec<CurvePillar> = Vec::new();
    for (tenor, par_yield) in quotes {
        let start = curve.last().map_or(0.0, |pillar| pillar.time);
        let before = accrued(&curve, start);
        let forward = match tenor <= COUPON_PERIOD {
            true => ((par_yield * tenor).ln_1p() - before) / (tenor - start),
            false => bond_forward(&curve, start, tenor, par_yield),
        };
        if !RATE.contains(forward) {
            return Err(tenor);
        }
        let zero_rate = (before + forward * (tenor - start)) / tenor;
        curve.push(CurvePillar { time: tenor, zero_rate });
    }
    Ok(curve)
}

/// The par yield at `tenor` on `curve`, which [`bootstrap`] turns back into its zero rate.
pub(super) fn par_yield(curve: &[CurvePillar], tenor: f64) -> f64 {
    let discount = |time| (-accrued(curve, time)).exp();
    (1.0 - discount(tenor))
        / periods(tenor).map(|(time, length)| length * discount(time)).sum::<f64>()
}

/// The end and the length of each coupon's period, from the last. The first is short where the tenor is
/// no whole number of periods.
fn periods(tenor: f64) -> impl Iterator<Item = (f64, f64)> + Clone {
    let times = (0..).map(move |back| tenor - COUPON_PERIOD * f64::from(back));
    times.take_while(|&time| time > 0.0).map(|time| (time, time.min(COUPON_PERIOD)))
}

/// The forward rate from `start`, where `curve` ends, at which the bond is worth par. It is
/// infinite if no rate within the limits prices the bond.
fn bond_forward(curve: &[CurvePillar], start: f64, tenor: f64, coupon: f64) -> f64 {
    let coupons = periods(tenor).map(|(time, length)| (time, coupon * length));
    let known = coupons.clone().filter(|&(time, _)| time <= start);
    let known: f64 = known.map(|(time, amount)| amount * (-accrued(curve, time)).exp()).sum();
    let owed = (1.0 - known) * accrued(curve, start).exp();
    let surplus = |forward: f64| {
        let later = coupons.clone().take_while(|&(time, _)| time > start).chain([(tenor, 1.0)]);
        later.map(|(time, amount)| amount * (forward * (start - time)).exp()).sum::<f64>() - owed
    };
    // The forward rate is nearly always close to the coupon, and a narrow bracket is quicker.
    let mut brackets = [[coupon - 0.02, coupon + 0.02], [RATE.low, RATE.high]]
        .into_iter()
        .map(|ends| ends.map(|forward| (forward, surplus(forward))));
    let bracket = brackets.find(|[low, high]| low.1 > 0.0 && high.1 < 0.0);
    bracket.map_or(f64::INFINITY, |[low, high]| roots::bracketed(surplus, low, high, 1e-14))
}

/// The log discount `−ln P(0, time)`. The last pillar's zero rate holds beyond it.
fn accrued(curve: &[CurvePillar], time: f64) -> f64 {
    let point = |pillar: &CurvePillar| (pillar.time, pillar.zero_rate * pillar.time);
    let index = curve.partition_point(|pillar| pillar.time < time);
    let Some((end, at_end)) = curve.get(index).map(point) else {
        return curve.last().map_or(0.0, |last| last.zero_rate * time);
    };
    let (start, at_start) = curve[..index].last().map_or((0.0, 0.0), point);
    at_start + (at_end - at_start) * (time - start) / (end - start)
}
