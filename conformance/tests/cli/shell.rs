use crate::support::Folder;

#[test]
fn version_and_help_work_as_usual() {
    let folder = Folder::new();
    let version = concat!("backstack ", env!("CARGO_PKG_VERSION"));
    folder.run(&["--version"]).exits(0).prints(version);
    folder.run(&["--help"]).exits(0).prints("Examples:");
}

#[test]
fn completions_name_the_commands() {
    for shell in ["bash", "zsh", "fish"] {
        let ran = Folder::new().run(&["completions", shell]);
        ran.exits(0).prints("completions");
    }
}

#[test]
fn an_unknown_command_is_unusable_input() {
    Folder::new().run(&["verfy"]).exits(2).says("verfy");
}

#[test]
fn no_color_turns_colour_off_even_where_it_is_forced() {
    let folder = Folder::new();
    let is_coloured = |no_color| {
        let mut command = folder.command(&["run", "absent.json"]);
        command.env("CLICOLOR_FORCE", "1").env("NO_COLOR", no_color);
        command.output().unwrap().stderr.contains(&0x1b)
    };
    assert!(is_coloured(""));
    assert!(!is_coloured("1"));
}
