//! Runs each `console` block of the manual, and compares what it shows.

use std::path::Path;

use crate::support::Desk;

#[test]
fn the_manual_shows_what_the_commands_print() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
    let pages = root.join("docs").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let mut commands = 0;
    for page in pages
        .filter(|page| page.extension().is_some_and(|kind| kind == "md"))
        .chain([root.join("README.md")])
    {
        let (desk, text) = (Desk::new(), std::fs::read_to_string(&page).unwrap());
        desk.run(&format!("cp -R '{}' .", root.join("examples").display())).quiet();
        let mut folder = ".".to_owned();
        for block in text.split("```console").skip(1) {
            for example in
                block.split_once("\n```").unwrap().0.replace("\\\n", "").split("\n$ ").skip(1)
            {
                let (command, shown) = example.split_once('\n').unwrap_or((example, ""));
                let ran = desk.run(&format!("cd {folder} && {{ {command}; }} 2>&1"));
                assert_eq!(ran.out.trim_end(), shown, "{}: {command}", page.display());
                command.strip_prefix("cd ").into_iter().for_each(|path| folder = path.into());
                commands += 1;
            }
        }
    }
    assert!(commands >= 8, "only {commands} commands were found");
}
