//! The cost of the characters that draw boxes and shade them, by whether their lines join up.

use super::symbol::Symbol;

/// For single, double and heavy lines: the characters that reach left, and those that reach right.
const ARMS: [(&str, &str); 3] = [
    ("─┐┘┤┬┴┼╖╜╢╥╨╫┨┰┸╂", "─┌└├┬┴┼╓╙╟╥╨╫┠┰┸╂"),
    ("═╕╗╛╝╡╣╤╦╧╩╪╬", "═╒╔╘╚╞╠╤╦╧╩╪╬"),
    ("━┓┛┫┳┻╋┥┯┷┿", "━┏┗┣┳┻╋┝┯┷┿"),
];

/// The cost of a sign that repeats the one before it, as in ruled lines, leaders and padding.
pub(super) const REPEATED: f32 = 2.0;
/// The cost for each side on which a letter touches a drawing. It is halved for an upright line,
/// which words often touch.
const TOUCHED: f32 = 3.5;
/// The cost of a corner or a junction whose line leads nowhere.
const LOOSE_END: f32 = 6.0;

/// A character that draws boxes or shades them.
#[derive(Clone, Copy, PartialEq)]
enum Part {
    /// The kind of line on its left and on its right, as indexes into [`ARMS`].
    Lines(Option<usize>, Option<usize>),
    Shade,
}

impl Part {
    fn of(symbol: Symbol) -> Option<Self> {
        match symbol {
            Symbol::Sign('▀'..='▟') => Some(Self::Shade),
            Symbol::Sign(sign @ '─'..='╿') => Some(Self::Lines(
                ARMS.iter().position(|(left, _)| left.contains(sign)),
                ARMS.iter().position(|(_, right)| right.contains(sign)),
            )),
            _ => None,
        }
    }
}

/// The cost of `sign` if it draws or shades a box. It is low if its lines join those of its
/// neighbours.
pub(super) fn cost(before: Symbol, sign: char, after: Symbol) -> Option<f32> {
    use Part::{Lines, Shade};
    let part = Part::of(Symbol::Sign(sign))?;
    let (is_repeat, is_straight) = (before == Symbol::Sign(sign), matches!(sign, '─' | '═' | '━'));
    let loose = |arm: Option<usize>| if arm.is_some() && !is_straight { LOOSE_END } else { 0.0 };
    let own = match (Part::of(before), part) {
        (Some(Shade), Shade) if is_repeat => REPEATED,
        (Some(Shade), Shade) => 3.5,
        (Some(Lines(_, Some(reach))), Lines(Some(arm), _)) if reach == arm => {
            if is_straight {
                REPEATED
            } else {
                4.0
            }
        }
        (Some(Lines(_, None)), Lines(None, _)) => 6.5,
        (Some(Lines(..)), Lines(..)) => 12.0,
        (Some(Shade), Lines(left, _)) => 7.0 + loose(left),
        (Some(Lines(_, reach)), Shade) => 7.0 + loose(reach),
        (None, Shade) => 10.0,
        (None, Lines(left, _)) => 9.0 + loose(left),
    };
    let end = match (part, Part::of(after)) {
        (Lines(_, right), None) => loose(right),
        _ => 0.0,
    };
    let touch = |neighbour| match (neighbour, part) {
        (Symbol::Letter(_), Lines(None, None)) => TOUCHED / 2.0,
        (Symbol::Letter(_), _) => TOUCHED,
        _ => 0.0,
    };
    Some(own + end + touch(before) + touch(after))
}
