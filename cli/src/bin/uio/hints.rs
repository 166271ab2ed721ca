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
    /// Whether to take the file for text even if it looks binary.
    #[arg(skip)]
    pub(crate) is_text: bool,
}

/// [`Hints`] for a command that takes many files. Here `--prefer` also accepts `auto`, which lets
/// the files serve as evidence for each other.
#[derive(Args, Clone)]
pub(crate) struct TreeHints {
    /// Encodings that win, with no doubt, wherever they are plausible; auto goes by the other files
    #[arg(long, value_name = "ENC,...", value_delimiter = ',', value_parser = hint_or_auto)]
    prefer: Vec<Encoding>,
    /// The only legacy encodings to try
    #[arg(long, value_name = "ENC,...", value_delimiter = ',', value_parser = hint)]
    candidates: Vec<Encoding>,
}

impl TreeHints {
    pub(crate) fn prefers(&self, encoding: Encoding) -> bool {
        self.prefer.contains(&encoding)
    }

    /// The hints without `auto`, which means nothing for a single file.
    pub(crate) fn for_one_file(&self) -> Hints {
        let prefer = self.prefer.iter().copied().filter(|&one| one != Encoding::AUTO).collect();
        Hints { prefer, candidates: self.candidates.clone(), is_text: false }
    }
}

fn hint_or_auto(name: &str) -> Result<Encoding, String> {
    name.trim().parse().map_err(|error: uncil_io::Error| error.to_string())
}

fn hint(name: &str) -> Result<Encoding, String> {
    let found = Some(hint_or_auto(name)?).filter(|&found| found != Encoding::AUTO);
    found.ok_or_else(|| "auto is no hint here; name an encoding".into())
}

impl Hints {
    pub(crate) fn detector(&self) -> Detector {
        let detector = Detector::new().prefer(self.prefer.iter().copied());
        detector.candidates(self.candidates.iter().copied()).assume_text(self.is_text)
    }

    /// Options that read in `encoding` with these hints, and leave line ends as they are.
    pub(crate) fn options(&self, encoding: Encoding) -> Options {
        let options = Options::new().encoding(encoding).newline(Newline::Keep);
        options.prefer(&self.prefer).candidates(&self.candidates).assume_text(self.is_text)
    }
}
