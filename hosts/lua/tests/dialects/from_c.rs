//! What `uncil_io_install` does with a policy that it cannot take. `confinement` has the rest.

use uncil_io_lua::CPolicy;

use crate::support::{PRELUDE, install_as_c_host};

#[test]
fn a_bad_policy_gives_a_message_and_leaves_no_way_to_a_file() {
    let free = CPolicy::default();
    for (policy, message) in [
        (CPolicy { root: c"missing".as_ptr(), ..free }, "missing: "),
        (CPolicy { size: 0, ..free }, "the policy's size is 0"),
        (CPolicy { flags: 8, ..free }, "the policy has unknown flags"),
    ] {
        let lua = mlua::Lua::new();
        lua.load(PRELUDE).exec().unwrap();
        assert!(install_as_c_host(&lua, &policy).unwrap_err().starts_with(message));
        let attempts = r#"same("nil nil nil", io, package.loaded.io, (loadfile("src/install.lua")))
            assert(not os.execute("true") and not os.rename("Cargo.toml", "Cargo.toml"))"#;
        lua.load(attempts).exec().unwrap();
    }
}
