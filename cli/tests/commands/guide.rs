//! The examples of `docs/guide.md` in Lua and for the shell.

use crate::support::Shell;

/// Each block of the guide in `language` must print the block after it when `program` runs it.
fn check_examples(language: &str, program: &str) {
    let blocks: Vec<_> = include_str!("../../../docs/guide.md").split("```").collect();
    let mut count = 0;
    for neighbours in blocks.windows(3) {
        let Some(script) = neighbours[0].strip_prefix(&format!("{language}\n")) else { continue };
        let shell = Shell::with(&[("script", script.as_bytes())]);
        let printed = shell.quietly(&format!("{program} script"));
        assert_eq!(Some(&*printed), neighbours[2].strip_prefix("text\n"), "{script}");
        count += 1;
    }
    assert!(count > 0, "the guide has no example in {language}");
}

#[test]
#[cfg_attr(not(unix), ignore = "needs a Unix shell")]
fn the_commands_print_what_the_guide_says() {
    check_examples("sh", "sh -e");
}

#[test]
#[cfg_attr(not(all(unix, feature = "lua")), ignore = "needs a Unix shell and uio-lua")]
fn the_lua_scripts_print_what_the_guide_says() {
    check_examples("lua", "uio-lua");
}
