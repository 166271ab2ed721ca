//! The languages of the model, and a cost in each of them.
//!
//! A cost is a number of bits: one more means half as likely.

use std::array;
use std::ops::{AddAssign, Index};

/// The languages, in the order of `LOCALES` in the trainer, since the model refers to them by
/// number.
#[rustfmt::skip]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Language {
    English, French, German, Spanish, Portuguese, Italian, Dutch, Swedish, Danish, Finnish,
    Icelandic, Catalan, Basque, Albanian, Irish, Gaelic, Welsh, Breton, Esperanto, Maltese,
    Polish, Czech, Slovak, Hungarian, Croatian, Slovene, Romanian, Lithuanian, Latvian, Estonian,
    Turkish, Vietnamese, Greek, Russian, Ukrainian, Belarusian, Bulgarian, Serbian, Macedonian,
    Kazakh, Tajik, Hebrew, VisualHebrew, Arabic, Persian, Thai,
    Japanese, HalfWidthJapanese, Korean, SimplifiedChinese, TraditionalChinese,
}

/// Room for every language, in whole vector registers.
pub(super) const LANES: usize = 52;

/// The cost of a text being in each language, before any of it is seen.
pub(super) const RARITY: Costs = {
    use Language::*;
    let tiers: [(f32, &[Language]); 6] = [
        (0.0, &[English]),
        (2.0, &[French, German, Spanish, Portuguese, Russian, Japanese, SimplifiedChinese]),
        (3.0, &[Italian, Polish, Czech, Turkish, Korean, TraditionalChinese]),
        (4.0, &[Dutch, Swedish, Danish, Finnish, Hungarian, Croatian, Romanian, Greek, Arabic]),
        (4.5, &[Slovak, Slovene, Lithuanian, Latvian, Ukrainian, Bulgarian, Hebrew, Thai]),
        (6.0, &[Estonian, Catalan, Icelandic, Vietnamese, Serbian, Persian, HalfWidthJapanese]),
    ];
    let (mut costs, mut tier) = ([8.0; LANES], 0);
    while tier < tiers.len() {
        let (cost, mut languages) = tiers[tier];
        while let [language, rest @ ..] = languages {
            (costs[*language as usize], languages) = (cost, rest);
        }
        tier += 1;
    }
    Costs(costs)
};

/// A cost for each language.
#[derive(Clone, Copy, Debug)]
pub(super) struct Costs(pub(super) [f32; LANES]);

impl Costs {
    pub(super) const ZERO: Self = Self::flat(0.0);

    #[inline]
    pub(super) const fn flat(cost: f32) -> Self {
        Self([cost; LANES])
    }

    #[inline]
    pub(super) fn plus(mut self, other: &Self) -> Self {
        self += other;
        self
    }

    #[inline]
    pub(super) fn at_most(&self, most: f32) -> Self {
        Self(array::from_fn(|lane| lesser(self.0[lane], most)))
    }

    #[inline]
    pub(super) fn least(&self) -> f32 {
        let columns = self.0.as_chunks::<4>().0.iter().fold([f32::MAX; 4], |least, row| {
            array::from_fn(|column| lesser(least[column], row[column]))
        });
        columns.into_iter().fold(f32::MAX, lesser)
    }

    /// The cost if the language is not known.
    pub(super) fn in_any_language(&self) -> f32 {
        self.plus(&RARITY).least()
    }
}

/// `f32::min` without its care for NaN, which keeps it from being one instruction.
fn lesser(one: f32, other: f32) -> f32 {
    if one < other { one } else { other }
}

impl AddAssign<&Self> for Costs {
    #[inline]
    fn add_assign(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(cost, more)| *cost += more);
    }
}

impl Index<Language> for Costs {
    type Output = f32;

    fn index(&self, language: Language) -> &f32 {
        &self.0[language as usize]
    }
}
