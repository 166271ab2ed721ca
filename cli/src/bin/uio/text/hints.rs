//! What the user knows of the files, for every command that detects.

use std::io;

use clap::Args;
use uncil_io::{Detection, Detector, Encoding, Newline, Options};

#[derive(Args, Clone, Default)]
pub(crate) struct Hints {
    /// Encodings that win, with no doubt, wherever they are plausible
    #[arg(long, value_name = "ENC,...", value_delimiter = ',', value_parser = hint)]
    pub(crate) prefer: Vec<Encoding>,
    /// The only legacy encodings to try
    #[arg(long, value_name = "ENC,...", value_delimiter = ',', value_parser = hint)]
    candidates: Vec<Encoding>,
    /// Nothing is binary.
    #[arg(skip)]
    pub(crate) is_text: bool,
}

fn hint(name: &str) -> Result<Encoding, String> {
    match name.trim().parse::<Encoding>() {
        Ok(found) if found == Encoding::AUTO => Err("auto is no hint; name an encoding".into()),
        found => found.map_err(|error| error.to_string()),
    }
}

impl Hints {
    /// With these, `auto` reads a file as it was `found` to be, and still notices a second encoding.
    pub(crate) fn settled_by(found: &Detection) -> Self {
        let only = Vec::from_iter(found.encoding());
        Self { prefer: only.clone(), candidates: only, is_text: true }
    }

    pub(crate) fn names_any(&self) -> bool {
        !self.prefer.is_empty() || !self.candidates.is_empty()
    }

    pub(super) fn detector(&self) -> Detector {
        let detector = Detector::new().prefer(self.prefer.iter().copied());
        detector.candidates(self.candidates.iter().copied()).assume_text(self.is_text)
    }

    /// For reading in `encoding`, with the line ends as they are. Only `auto` takes the hints.
    pub(crate) fn options(&self, encoding: Encoding) -> Options {
        let options = Options::new().encoding(encoding).newline(Newline::Keep);
        if encoding != Encoding::AUTO {
            return options;
        }
        options.prefer(&self.prefer).candidates(&self.candidates).assume_text(self.is_text)
    }
}

/// Fails if the text declares an encoding that the library lacks.
pub(crate) fn ensure_supported(found: &Detection) -> io::Result<()> {
    found.unsupported().map_or(Ok(()), |name| Err(io::Error::other(unsupported(name))))
}

/// What to say of a text that declares `name`, which the library lacks.
pub(crate) fn unsupported(name: &str) -> String {
    format!(
        "it declares the encoding {name}, which is not supported; if that is wrong, use --from ENC"
    )
}
