//! The cost of a character that is not a letter, by what stands on each side of it.
//!
//! These costs are set by rule and are the same in every language, because no corpus at hand has
//! prices, units and drawn boxes as often as users' files do.

use super::symbol::{Script, Symbol};

/// A set of the kinds of neighbour below.
type Sides = u8;

const SPACE: Sides = 1;
const DIGIT: Sides = 2;
const LETTER: Sides = 4;
const PUNCTUATION: Sides = 8;
/// A sign that is not ASCII.
const SIGN: Sides = 16;

const GAP: Sides = SPACE | PUNCTUATION;
const NUMBER: Sides = GAP | DIGIT;
const ANY: Sides = NUMBER | LETTER | SIGN;

/// Added for each side on which a sign has a neighbour that it should not.
const MISPLACED: f32 = 7.0;
/// This many of one sign in a row are a ruled line.
const RULE: usize = 4;
/// The least cost of an invalid or invisible character.
const UNSEEN: f32 = 24.0;

/// A way in which a sign is used: its cost, and what is before and after it.
type Use = (f32, Sides, Sides);

const fn opens(cost: f32) -> Use {
    (cost, GAP, ANY & !SPACE)
}

const fn closes(cost: f32) -> Use {
    (cost, ANY & !SPACE, GAP)
}

const fn alone(cost: f32) -> Use {
    (cost, NUMBER, NUMBER)
}

const fn anywhere(cost: f32) -> Use {
    (cost, ANY, ANY)
}

/// The cost of `sign`, `count` times in a row.
pub(super) fn cost(before: Symbol, sign: char, count: usize, after: Symbol) -> f32 {
    let same = Symbol::Sign(sign);
    let one = |before, after| {
        drawing_cost(before, sign, after).unwrap_or_else(|| {
            // Any visible sign can be repeated to make a ruled line.
            let is_rule = is_repeatable(sign) || count >= RULE && single(ANY, sign, ANY) < UNSEEN;
            match (is_rule && count > 1 && before == same, is_rule && after == same) {
                (true, _) => REPEATED,
                (_, true) => single(side(before), sign, ANY),
                _ => single(side(before), sign, side(after)),
            }
        })
    };
    // The length of a ruled line says nothing of the encoding, so its middle is charged once.
    let repeats =
        |count: usize, cost| cost * if cost == REPEATED { count.min(1) } else { count } as f32;
    match count {
        1 => one(before, after),
        _ => one(before, same) + repeats(count - 2, one(same, same)) + one(same, after),
    }
}

/// The cost of one `sign` between neighbours of the kinds `left` and `right`, in its cheapest use.
fn single(left: Sides, sign: char, right: Sides) -> f32 {
    let penalty = |found: Sides, wanted: Sides| if found & wanted == 0 { MISPLACED } else { 0.0 };
    let cheapest = |uses: &[Use]| {
        let costs = uses.iter().map(|way| way.0 + penalty(left, way.1) + penalty(right, way.2));
        costs.fold(f32::MAX, f32::min)
    };
    match sign {
        ' ' | '\t' | '\r' | '\n' => 2.0,
        '0'..='9' => 3.5,
        ',' | '.' | '-' | '\'' | '"' | '(' | ')' | ':' | ';' | '/' | '=' | '_' | '*' => 6.0,
        '!' | '?' => cheapest(&[closes(6.0), anywhere(9.0)]),
        '[' | '{' => cheapest(&[(7.0, ANY, ANY & !SPACE), anywhere(10.0)]),
        ']' | '}' => cheapest(&[closes(7.0), (9.0, ANY & !SPACE, ANY), anywhere(11.0)]),
        '|' => cheapest(&[(6.0, SPACE, SPACE), anywhere(8.0)]),
        '!'..='~' => 8.0,

        '’' => cheapest(&[(4.0, LETTER | DIGIT, LETTER), closes(9.0), opens(15.0)]),
        '‘' => cheapest(&[opens(9.0), closes(12.0), (13.0, LETTER, LETTER)]),
        '´' => cheapest(&[(11.0, LETTER, LETTER), anywhere(15.0)]),
        '“' => cheapest(&[opens(7.0), closes(9.0)]),
        '”' => cheapest(&[closes(7.0), opens(11.0)]),
        '„' | '¿' | '¡' => cheapest(&[opens(9.0)]),
        '«' => cheapest(&[opens(8.0), alone(10.0), closes(11.0), (9.0, GAP, SIGN)]),
        '»' => cheapest(&[closes(8.0), alone(10.0), opens(11.0)]),
        '‚' | '‹' | '›' => cheapest(&[opens(14.0), closes(15.0), alone(14.0)]),
        '–' | '—' | '―' => cheapest(&[alone(8.0), anywhere(11.0)]),
        '…' => cheapest(&[closes(8.0), alone(10.0), anywhere(13.0)]),
        '•' | '·' => cheapest(&[alone(9.5), opens(12.0), anywhere(14.0)]),
        '\u{A0}' => cheapest(&[(9.0, ANY, NUMBER | SIGN), anywhere(10.0)]),

        '£' | '€' => cheapest(&[(8.0, GAP, DIGIT), alone(9.0), (13.0, LETTER, NUMBER)]),
        '¥' | '¢' | '₪' | '₫' | '฿' => cheapest(&[alone(10.0), (14.0, LETTER, DIGIT)]),
        '°' => cheapest(&[(8.0, DIGIT, ANY), (10.0, GAP, ANY), (11.0, LETTER, NUMBER)]),
        'º' | 'ª' => cheapest(&[(9.0, DIGIT, ANY), (12.0, LETTER | PUNCTUATION, NUMBER)]),
        '²' | '³' => cheapest(&[(9.0, LETTER, GAP), closes(10.0)]),
        '¹' | '†' | '‡' => cheapest(&[closes(13.0), alone(13.0), opens(14.0)]),
        'µ' => cheapest(&[(8.0, NUMBER, LETTER), alone(13.0)]),
        '±' | '×' | '½' | '§' | '№' => cheapest(&[alone(9.5), (13.0, NUMBER, LETTER)]),
        '¼' | '¾' | '÷' | '‰' => cheapest(&[(10.5, DIGIT, NUMBER), alone(12.0)]),
        '©' => cheapest(&[alone(8.5), anywhere(16.0)]),
        '®' | '™' => cheapest(&[closes(9.0), alone(12.0)]),
        '¶' | '¬' | '¦' | '≤' | '≥' | '≈' | '∞' | '√' | '■' => {
            cheapest(&[alone(14.0)])
        }

        // The punctuation and digits of Arabic, Hebrew and Thai, and marks of direction.
        '\u{60C}' | '\u{61B}' | '\u{61F}' => cheapest(&[closes(7.0), anywhere(11.0)]),
        '\u{5BE}' | '\u{5F3}' | '\u{5F4}' => cheapest(&[(8.0, LETTER, ANY)]),
        '\u{200C}'..='\u{200F}' => 13.0,
        '\u{660}'..='\u{669}' | '๐'..='๙' => cheapest(&[(11.0, GAP | SIGN, GAP | SIGN)]),

        '、' | '。' | '，' | '\u{3000}' => cheapest(&[(6.0, ANY & !SPACE, ANY), anywhere(11.0)]),
        '「' | '」' | '（' | '）' | '：' | '！' | '？' | '・' | '．' | '０'..='９' => {
            9.0
        }
        '\u{3001}'..='\u{301F}' | '！'..='～' | '￥' => 12.0,
        '｡'..='･' => cheapest(&[(12.0, LETTER, ANY), (12.0, ANY, LETTER)]),
        // Arrows, mathematics, shapes, and the letters of Hangul on their own.
        '※' | '℃' | '\u{2160}'..='\u{27BF}' | 'ㄱ'..='ㅣ' => {
            cheapest(&[(15.0, ANY & !LETTER, ANY & !LETTER)])
        }

        char::REPLACEMENT_CHARACTER => UNSEEN,
        ..='\u{9F}' | '\u{E000}'..='\u{F8FF}' => UNSEEN + 2.0,
        _ => cheapest(&[(17.0, ANY & !LETTER, ANY), (17.0, ANY, ANY & !LETTER)]),
    }
}

/// Whether `sign` is commonly repeated, so that even two in a row count as a ruled line.
fn is_repeatable(sign: char) -> bool {
    matches!(sign, ' ' | '*' | '-' | '.' | '=' | '_' | '\u{A0}' | '§' | '·' | '•' | '–'..='―' | '…')
        || matches!(sign, '■'..='◿' | '★' | '☆' | '\u{3000}' | '・' | '！' | '＝' | '－' | '～')
}

fn side(neighbour: Symbol) -> Sides {
    match neighbour {
        // These scripts put no spaces around their signs.
        Symbol::Letter(letter) if letter.script == Script::EastAsian => ANY,
        Symbol::Letter(_) | Symbol::Mark(_) => LETTER,
        Symbol::Sign('0'..='9') => DIGIT,
        Symbol::Sign(..=' ') => SPACE,
        Symbol::Sign('\u{A0}') => SPACE | SIGN,
        Symbol::Sign(..='~' | '‘'..='„' | '«' | '»' | '…' | '–' | '—') => PUNCTUATION,
        Symbol::Sign(_) => SIGN,
    }
}

/// For single, double and heavy lines: the characters that reach left, and those that reach right.
const ARMS: [(&str, &str); 3] = [
    ("─┐┘┤┬┴┼╖╜╢╥╨╫┨┰┸╂", "─┌└├┬┴┼╓╙╟╥╨╫┠┰┸╂"),
    ("═╕╗╛╝╡╣╤╦╧╩╪╬", "═╒╔╘╚╞╠╤╦╧╩╪╬"),
    ("━┓┛┫┳┻╋┥┯┷┿", "━┏┗┣┳┻╋┝┯┷┿"),
];

/// The cost of a sign that repeats the one before it, as in ruled lines, leaders and padding.
const REPEATED: f32 = 2.0;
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
fn drawing_cost(before: Symbol, sign: char, after: Symbol) -> Option<f32> {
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
