//! What the user knows of the files, for every command that detects.

use clap::Args;
use uncil_io::{Detector, Encoding, Newline, Options};

#[derive(Args, Clone, Default)]
pub(crate) struct Hints {
    /// Encodings that win, with no doubt, wherever they are plausible
    #[arg(long, value_name = "ENC,...", value_delimiter = ',', value_parser = hint)]
    pub(crate) prefer: Vec<Encoding>,
    /// The only legacy encodings to try
    #[arg(long, value_name = "ENC,...", value_delimiter = ',', value_parser = hint)]
    pub(crate) candidates: Vec<Encoding>,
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
    pub(crate) fn detector(&self) -> Detector {
        let detector = Detector::new().prefer(self.prefer.iter().copied());
        detector.candidates(self.candidates.iter().copied()).assume_text(self.is_text)
    }

    /// For reading in `encoding`, with the line ends as they are.
    pub(crate) fn options(&self, encoding: Encoding) -> Options {
        let options = Options::new().encoding(encoding).newline(Newline::Keep);
        options.prefer(&self.prefer).candidates(&self.candidates).assume_text(self.is_text)
    }
}
