//! Taking numerals, words and quoted strings from the front of some input.

use std::io::{self, BufRead, ErrorKind};

/// Lua reads no more of a numeral than this, and then fails.
const LONGEST_NUMERAL: usize = 200;

/// C's `isspace`.
fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

struct Scanner<'a> {
    input: &'a mut dyn BufRead,
    taken: Vec<u8>,
    /// The most bytes that `taken` may have.
    most: usize,
    /// Whether the input has reported its end. It is not asked again, since a terminal reports the
    /// end only once and would then wait for more.
    has_ended: bool,
}

impl<'a> Scanner<'a> {
    /// Skips blanks, and then takes at most `most` bytes.
    fn after_blanks(input: &'a mut dyn BufRead, most: usize) -> io::Result<Self> {
        let mut scanner = Self { input, taken: Vec::new(), most, has_ended: false };
        while let blanks @ 1.. =
            scanner.window()?.iter().take_while(|&&byte| is_space(byte)).count()
        {
            scanner.input.consume(blanks);
        }
        Ok(scanner)
    }

    /// The bytes that are ready, which are empty at the end.
    fn window(&mut self) -> io::Result<&[u8]> {
        let window = if self.has_ended { &[] } else { self.input.fill_buf()? };
        self.has_ended = window.is_empty();
        Ok(window)
    }

    /// Takes up to `most` bytes while they are `wanted`, and returns their count.
    fn take(&mut self, most: usize, wanted: impl Fn(u8) -> bool) -> io::Result<usize> {
        let start = self.taken.len();
        let end = start.saturating_add(most).min(self.most);
        while self.taken.len() < end && !self.has_ended {
            let window = self.input.fill_buf()?;
            self.has_ended = window.is_empty();
            let len = window
                .iter()
                .take(end - self.taken.len())
                .take_while(|&&byte| wanted(byte))
                .count();
            self.taken.try_reserve(len)?;
            self.taken.extend_from_slice(&window[..len]);
            let is_done = len < window.len();
            self.input.consume(len);
            if is_done {
                break;
            }
        }
        Ok(self.taken.len() - start)
    }

    /// Takes bytes while they are `wanted`, and returns all that is taken. Reaching the limit is an
    /// error.
    fn take_all(&mut self, wanted: impl Fn(u8) -> bool) -> io::Result<Vec<u8>> {
        if self.take(usize::MAX, wanted)? == self.most {
            return Err(ErrorKind::FileTooLarge.into());
        }
        Ok(std::mem::take(&mut self.taken))
    }

    /// Takes the next byte if it is in `set`, and returns whether it did.
    fn numeral_mark(&mut self, set: &[u8]) -> io::Result<bool> {
        Ok(self.numeral_part(1, |byte| set.contains(&byte))? == 1)
    }

    /// [`take`](Self::take) for a part of a numeral. If the numeral goes on past the limit, its
    /// first byte becomes `?`, so that it fails to parse instead of giving a wrong number.
    fn numeral_part(&mut self, most: usize, wanted: impl Fn(u8) -> bool) -> io::Result<usize> {
        let start = self.taken.len();
        let result = self.take(most, &wanted).and_then(|count| {
            let is_full = count < most && self.taken.len() == self.most;
            if is_full && self.window()?.first().is_some_and(|&byte| wanted(byte)) {
                self.taken[0] = b'?';
            }
            Ok(count)
        });
        match result {
            // Bad bytes end a numeral, and are for the next read to report.
            Err(error) if error.kind() == ErrorKind::InvalidData => Ok(self.taken.len() - start),
            result => result,
        }
    }

    /// Takes the longest start of a numeral after its sign, and returns whether it has any digit.
    fn unsigned_numeral(&mut self) -> io::Result<bool> {
        let has_zero = self.numeral_mark(b"0")?;
        let is_hex = has_zero && self.numeral_mark(b"xX")?;
        let is_digit =
            |byte: u8| if is_hex { byte.is_ascii_hexdigit() } else { byte.is_ascii_digit() };
        let mut digits =
            usize::from(has_zero && !is_hex) + self.numeral_part(usize::MAX, is_digit)?;
        if self.numeral_mark(b".")? {
            digits += self.numeral_part(usize::MAX, is_digit)?;
        }
        if digits > 0 && self.numeral_mark(if is_hex { b"pP" } else { b"eE" })? {
            self.numeral_mark(b"+-")?;
            self.numeral_part(usize::MAX, |byte| byte.is_ascii_digit())?;
        }
        Ok(digits > 0)
    }

    /// Takes `letters` in either case. Like `scanf`, it also takes the first byte that differs.
    fn spells(&mut self, letters: &[u8]) -> io::Result<bool> {
        for letter in letters {
            let is_taken = self.numeral_part(1, |_| true)? == 1;
            if !is_taken || self.taken.last().map(u8::to_ascii_lowercase) != Some(*letter) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// Skips blanks and takes the longest start of a Lua numeral. Only `tonumber` can say whether it is
/// a whole one.
pub(crate) fn numeral(input: &mut dyn BufRead) -> io::Result<Vec<u8>> {
    let mut scanner = Scanner::after_blanks(input, LONGEST_NUMERAL)?;
    scanner.numeral_mark(b"+-")?;
    scanner.unsigned_numeral()?;
    Ok(scanner.taken)
}

/// Consumes what glibc's `scanf` would for `%lf`. Returns those bytes for `strtod` to parse, or
/// `None` if they cannot be a number.
pub(crate) fn scanf_numeral(input: &mut dyn BufRead, limit: usize) -> io::Result<Option<Vec<u8>>> {
    let mut scanner = Scanner::after_blanks(input, limit.max(LONGEST_NUMERAL))?;
    scanner.numeral_mark(b"+-")?;
    let is_plausible = if scanner.numeral_mark(b"nN")? {
        scanner.spells(b"an")?
    } else if scanner.numeral_mark(b"iI")? {
        scanner.spells(b"nf")? && (!scanner.numeral_mark(b"iI")? || scanner.spells(b"nity")?)
    } else {
        scanner.unsigned_numeral()? || scanner.taken.ends_with(b".")
    };
    Ok(is_plausible.then_some(scanner.taken))
}

/// Skips blanks and takes what comes before the next one.
pub(crate) fn word(input: &mut dyn BufRead, limit: usize) -> io::Result<Option<Vec<u8>>> {
    let word =
        Scanner::after_blanks(input, limit.saturating_add(1))?.take_all(|byte| !is_space(byte))?;
    Ok(Some(word).filter(|word| !word.is_empty()))
}

/// What Lua 2.1's `read` finds when it has no format.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Item {
    /// What came before a blank.
    Word(Vec<u8>),
    /// What came between two quotation marks.
    Quoted(Vec<u8>),
}

/// Skips blanks and takes a word or a quoted string. There is none if the quote is not closed.
pub(crate) fn item(input: &mut dyn BufRead, limit: usize) -> io::Result<Option<Item>> {
    let mut scanner = Scanner::after_blanks(input, limit.saturating_add(1))?;
    match scanner.window()?.first().copied() {
        None => Ok(None),
        Some(quote @ (b'"' | b'\'')) => {
            scanner.input.consume(1);
            let text = scanner.take_all(|byte| byte != quote)?;
            Ok((scanner.take(1, |_| true)? == 1).then_some(Item::Quoted(text)))
        }
        Some(_) => Ok(Some(Item::Word(scanner.take_all(|byte| !is_space(byte))?))),
    }
}
