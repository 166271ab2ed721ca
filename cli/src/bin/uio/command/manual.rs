//! `uio man`: one page for all the commands, where `clap_mangen` would make one for each.

use std::io;

use clap::Command;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, roman};

use crate::console::print_line;

const EXIT_STATUS: &str =
    "0 for success, 1 for a failure, a fault or a file that was left, 2 for a mistake in usage.";

type Section = fn(&Man, &mut dyn io::Write) -> io::Result<()>;

pub(super) fn print(uio: Command) -> uncil_io::Result<()> {
    let mut uio = uio.disable_help_subcommand(true);
    uio.build();
    let start: [Section; 3] =
        [Man::render_title, Man::render_name_section, Man::render_synopsis_section];
    let mut page = render(&uio, &start)? + &examples(&uio);
    for command in uio.get_subcommands() {
        let about = command.get_about().map(ToString::to_string).unwrap_or_default();
        let title = format!("UIO {}", command.get_name().to_uppercase());
        page += &Roff::new().control("SH", [&*title]).text([roman(about + ".")]).to_roff();
        let body = render(command, &[Man::render_synopsis_section, Man::render_options_section])?;
        page += &(body + &examples(command)).replace("\n.SH ", "\n.SS ");
    }
    page += &Roff::new().control("SH", ["EXIT STATUS"]).text([roman(EXIT_STATUS)]).to_roff();
    print_line(page.trim_end())
}

fn render(command: &Command, sections: &[Section]) -> io::Result<String> {
    let (man, mut page) = (Man::new(command.clone()), Vec::new());
    sections.iter().try_for_each(|section| section(&man, &mut page))?;
    Ok(String::from_utf8_lossy(&page).into())
}

/// The lines under the heading of the examples in `--help`, kept as they are laid out.
fn examples(command: &Command) -> String {
    let Some(help) = command.get_after_help() else { return String::new() };
    let mut roff = Roff::new();
    roff.control("SH", ["EXAMPLES"]).control("nf", []);
    for line in help.to_string().lines().skip(1) {
        roff.text([roman(line.trim())]);
    }
    roff.control("fi", []).render()
}
