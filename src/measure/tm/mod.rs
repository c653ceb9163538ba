//! The melting temperature of a hit as a DNA hairpin, paired exactly as it was found.
//!
//! A hairpin is one molecule, so its Tm is its enthalpy over its entropy, whatever its concentration. Both are sums
//! over its loops, by the nearest-neighbour model of SantaLucia and Hicks (2004). Unlike the energy, the Tm takes in
//! the base on each side of the hit, since those stack on the end of the stem.

mod model;
mod short;
mod tables;

use std::cell::RefCell;

use super::context::HitInContext;
use super::forms::{Stability, StemForms};
pub(super) use model::{FREEZING_POINT, MeltingModel};
pub(super) use short::ShortStem;

thread_local! {
    /// Reused from one hit to the next.
    static FORMS: RefCell<StemForms> = RefCell::default();
}

/// The Tm in degrees Celsius, rounded to one decimal.
pub(crate) fn celsius(hit: HitInContext) -> Option<f64> {
    tenths(hit).map(|tenths| tenths as f64 / 10.0)
}

pub(super) fn tenths(hit: HitInContext) -> Option<i64> {
    kelvin(hit).map(|kelvin| (10.0 * (kelvin - FREEZING_POINT)).round() as i64)
}

/// The highest Tm of any form of the hit. Each step takes the form that is most stable at the latest Tm, and then that
/// form's own Tm, until none is better. This is Dinkelbach's method for the best ratio, and takes two or three steps.
pub(crate) fn kelvin(hit: HitInContext) -> Option<f64> {
    let mut model = MeltingModel::new(hit.query);
    if hit.arms.alignment.is_none()
        && let Some(stem) = ShortStem::load(hit.planes, hit.query.pairing(), &hit.arms.hit)
    {
        let (last, mut whole) = (stem.paired.checked_ilog2()? as usize, 0.0);
        stem.for_each_part(&model, stem.paired.trailing_zeros() as usize, last, |_, kelvin| whole = kelvin);
        return (whole > 0.0).then_some(whole);
    }
    FORMS.with_borrow_mut(|forms| {
        forms.load_hit(hit)?;
        while let Some(Stability { enthalpy, entropy }) = forms.most_stable(&model)
            && entropy < 0.0
            && enthalpy / entropy > model.kelvin
        {
            model.kelvin = enthalpy / entropy;
        }
        (model.kelvin > FREEZING_POINT).then_some(model.kelvin)
    })
}
