//! A C program confines its runtimes. Each line of a plan has a runtime's number and a step of
//! `host.c`.

use std::fs;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;
use std::time::Duration;

use tempfile::TempDir;

use crate::support::{interpret, run_within};

static HOST: LazyLock<PathBuf> = LazyLock::new(|| {
    let host = Path::new(env!("CARGO_TARGET_TMPDIR")).join("host.so");
    let mut compile = Command::new("cc");
    compile.current_dir(env!("CARGO_MANIFEST_DIR"));
    compile.args(["-shared", "-fPIC", "-I../include", "tests/uncil/host.c", "-o"]).arg(&host);
    let outcome = run_within(Duration::from_secs(120), &mut compile);
    assert_eq!(outcome.status, Some(0), "{}", outcome.stderr);
    host
});

/// A folder that has the file `secret`, and the folder `jail` with the file `a` and a link `up`.
struct Site(TempDir);

impl Site {
    fn new() -> Self {
        let site = Self(TempDir::new().unwrap());
        fs::create_dir(site.path("jail")).unwrap();
        fs::write(site.path("jail/a"), "inside").unwrap();
        fs::write(site.path("secret"), "secret").unwrap();
        symlink("..", site.path("jail/up")).unwrap();
        site
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn text(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// What the host prints. It must exit with 0.
    fn follow(&self, plan: &str) -> String {
        self.follow_after("", plan)
    }

    fn follow_after(&self, setup: &str, plan: &str) -> String {
        fs::write(self.path("plan"), plan).unwrap();
        let setup = format!("{setup}\nexport LD_PRELOAD='{}'", HOST.display());
        let outcome = interpret(self.0.path(), &setup, Path::new("unused"));
        assert_eq!(outcome.status, Some(0), "{outcome:?}");
        outcome.stdout.replace('\t', " ")
    }
}

#[test]
#[cfg_attr(not(has_interpreter), ignore = "needs UNCIL to name an interpreter")]
fn no_path_leaves_the_root_of_one_runtime() {
    let site = Site::new();
    let absolute = site.path("secret");
    let mut plan = String::from("0 attach root=jail\n");
    for path in ["../secret", "up/secret", "up/new", absolute.to_str().unwrap()] {
        for call in ["open(@, \"r\")", "open(@, \"w\")", "load(@)", "save(@, \"x\")"] {
            plan += &format!("0 run io.{}; print(1)\n", call.replace('@', &format!("{path:?}")));
        }
    }
    let printed =
        site.follow(&(plan + "0 run print(io.load(\"a\"))\n1 run print(io.load(\"secret\"))"));
    assert_eq!(printed.lines().filter(|line| line.starts_with("! ")).count(), 16, "{printed}");
    assert!(printed.ends_with("\ninside\nsecret\n"), "{printed}");
    assert!(site.text("secret") == "secret" && !site.path("new").exists());
}

#[test]
#[cfg_attr(not(has_interpreter), ignore = "needs UNCIL to name an interpreter")]
fn each_flag_and_quota_holds() {
    for (setting, script, reason) in [
        ("flags=1", r#"io.open("a", "w")"#, "allows only reading"),
        ("flags=2", "io.pipe()", "allows no pipes"),
        ("max_open=1", r#"f = io.open("a", "r"); io.open("a", "r")"#, "(max_open)"),
        ("max_written=3", r#"io.save("b", "four")"#, "(max_written)"),
        ("max_read=3", r#"io.load("a")"#, "(max_read)"),
        ("max_created=1", r#"io.save("b", ""); io.tempfile()"#, "(max_created)"),
    ] {
        let plan = format!("0 attach root=jail {setting}\n0 run {script}");
        assert!(Site::new().follow(&plan).ends_with(&format!("{reason}\n")), "{setting}");
        assert_eq!(Site::new().follow(&plan.replace(setting, "")), "");
    }
}

#[test]
#[cfg_attr(not(has_interpreter), ignore = "needs UNCIL to name an interpreter")]
fn a_policy_outlives_collections_and_views_and_ends_with_its_runtime() {
    let printed = Site::new().follow(
        r#"0 attach root=jail
        0 swap_view
        0 run gc = require("gc"); gc.collect(); gc.collect(); print(io.load("a"))
        0 run function work(); print(require("io").load("a")); end; t = require("thread").thread.new(work, []); t->start(); t->join()
        0 destroy
        0 run print(io.load("secret"))"#,
    );
    assert_eq!(printed, "inside\ninside\nsecret\n");
}

#[test]
#[cfg_attr(not(has_interpreter), ignore = "needs UNCIL to name an interpreter")]
fn a_failed_attach_never_leaves_a_script_unconfined() {
    let printed = Site::new().follow(
        r#"0 attach root=missing
        0 run print(io.load("secret"))
        1 run public f = io.open("secret", "r"); print("loaded")
        1 attach root=jail
        1 run print(io.load("secret"))
        1 run print(f->readall())
        2 attach flags=8
        2 attach root=jail
        2 attach
        2 run print(io.load("a"))"#,
    );
    let expected = [
        "! missing: No such file or directory",
        "! the host has failed to set a policy for io",
        "loaded",
        "! the policy must come before io is required",
        "! the host has failed to set a policy for io",
        "! secret: the file is closed",
        "! the policy has unknown flags: 0x8",
        "! the runtime has a policy already",
        "inside",
    ];
    assert_eq!(printed.lines().collect::<Vec<_>>(), expected);
}

#[test]
#[cfg_attr(not(has_interpreter), ignore = "needs UNCIL to name an interpreter")]
fn output_goes_to_the_callback_of_its_runtime() {
    let printed = Site::new().follow(
        r#"3 attach output
        4 attach output
        3 run io.stdout->write("a"); io.stderr->write("b"); print("c")
        4 run io.stdout->write("d"); io.stdout->write("!")
        4 close_all 64"#,
    );
    let refusal = "! the host has refused the output (0 bytes of this write were accepted)";
    assert_eq!(printed, format!("[3:1 a][3:2 b]c\n[4:1 d]{refusal}\n"));
}

#[test]
#[cfg_attr(not(has_interpreter), ignore = "needs UNCIL to name an interpreter")]
fn each_runtime_has_its_own_settings_for_the_standard_streams() {
    let printed = Site::new().follow(
        r#"0 run io.stdout->setbinary(true); io.stdin->setencoding("latin1"); io.stderr->close()
        1 run io.stdout->writeline(io.stdin->getencoding()); print(io.stderr->isopen())
        0 run print(io.stdout->getbinary())"#,
    );
    assert_eq!(printed, "utf8\ntrue\ntrue\n");
}

#[test]
#[cfg_attr(not(has_interpreter), ignore = "needs UNCIL to name an interpreter")]
#[cfg(target_os = "linux")]
fn a_failed_close_goes_to_close_all_and_not_to_the_exit_status() {
    let printed = Site::new().follow(
        r#"0 attach
        0 run with f = io.open("/dev/full", "w") do f->write("x") end
        0 close_all 64
        0 close_all 64
        0 run public f = io.open("/dev/full", "w"); f->write("x")
        0 close_all 10
        0 run public f = io.open("/dev/full", "w"); f->write("x")
        1 close_all 64"#,
    );
    assert_eq!(printed, "! /dev/full: No space left on device\n! /dev/full\n");
}

#[test]
#[cfg_attr(not(has_interpreter), ignore = "needs UNCIL to name an interpreter")]
fn a_confined_script_cannot_seek_in_or_cut_a_standard_stream() {
    let printed = Site::new().follow_after(
        "exec < secret",
        r#"0 attach root=jail
        0 run print(io.stdin->canseek(), io.stdout->canseek())
        0 run io.stdout->seek(0)
        0 run io.stdout->truncate()
        1 run print(io.stdin->canseek(), io.stdout->canseek())"#,
    );
    let refusal = "! <stdout>: the file is a stream, which cannot seek\n";
    assert_eq!(printed, format!("false false\n{refusal}{refusal}true true\n"));
}

#[test]
#[cfg_attr(not(has_interpreter), ignore = "needs UNCIL to name an interpreter")]
fn output_follows_a_stream_that_the_host_assigns() {
    let site = Site::new();
    let script = r#"0 run print("a"); io.stdout->write("b"); io.stdout->flush(); print("c")"#;
    assert_eq!(site.follow(&format!("{script}\n0 stdout other\n{script}")), "a\nbc\n");
    assert_eq!(site.text("other"), "a\nbc\n");
}

#[test]
#[cfg_attr(not(has_interpreter), ignore = "needs UNCIL to name an interpreter")]
fn print_and_fs_go_round_the_policy_as_the_manual_says() {
    let plan = "0 attach root=jail output\n0 run print(require(\"fs\").exists(\"secret\"))";
    assert_eq!(Site::new().follow(plan), "true\n");
}
