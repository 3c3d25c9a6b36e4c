//! Runs every `console` example of the README and the manual, and checks every `toml` example.
//!
//! A line `...` in the shown output stands for any lines. With `UPDATE_DOCS=NAME.md`, that page's
//! examples without one are rewritten, and with `UPDATE_DOCS=all` those of every page.

use std::path::{Path, PathBuf};

use crate::command::{Scratch, root, run};

fn pages() -> Vec<PathBuf> {
    let manual = std::fs::read_dir(root().join("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    manual
        .chain(["README.md", "CONTRIBUTING.md", "CHANGELOG.md"].map(|name| root().join(name)))
        .filter(|path| path.extension().is_some_and(|end| end == "md"))
        .collect()
}

fn blocks<'a>(page: &'a str, language: &str) -> Vec<&'a str> {
    page.split(&format!("```{language}\n"))
        .skip(1)
        .map(|rest| rest.split("```\n").next().unwrap())
        .collect()
}

/// Splits at spaces outside single quotes. Files that an example writes go to the scratch folder.
fn words(line: &str, scratch: &Scratch) -> Vec<String> {
    let pieces = line.split('\'').enumerate();
    let mut words: Vec<String> = pieces
        .flat_map(|(i, piece)| {
            if i % 2 == 1 {
                vec![piece]
            } else {
                piece.split_whitespace().collect()
            }
        })
        .map(str::to_owned)
        .collect();
    for i in 1..words.len() {
        if ["-o", "--plot", "--solution", "--model"].contains(&words[i - 1].as_str())
            || Path::new(&scratch.path(&words[i])).is_file()
        {
            words[i] = scratch.path(&words[i]);
        }
    }
    words
}

fn matches(shown: &[&str], printed: &[&str]) -> bool {
    match shown.split_first() {
        None => printed.is_empty(),
        Some((line, rest)) if line.trim() == "..." => {
            (0..=printed.len()).any(|i| matches(rest, &printed[i..]))
        }
        Some((line, rest)) => printed.first() == Some(line) && matches(rest, &printed[1..]),
    }
}

#[test]
fn console_examples_print_what_they_show() {
    let (mut examples, mut stale) = (0, String::new());
    for path in pages() {
        let (page, scratch) = (std::fs::read_to_string(&path).unwrap(), Scratch::new());
        let update = std::env::var_os("UPDATE_DOCS")
            .is_some_and(|name| name == "all" || path.ends_with(name));
        let mut updated = page.clone();
        for example in blocks(&page, "console")
            .iter()
            .flat_map(|block| block.split("$ pathcut ").skip(1))
        {
            let (line, shown) = example.split_once('\n').unwrap();
            let output = run(&words(line, &scratch)
                .iter()
                .map(String::as_str)
                .collect::<Vec<_>>());
            let printed = String::from_utf8([output.stderr, output.stdout].concat()).unwrap();
            let printed = printed.replace(&scratch.path(""), "");
            examples += 1;
            if matches(
                &shown.lines().collect::<Vec<_>>(),
                &printed.lines().collect::<Vec<_>>(),
            ) {
            } else if update && !shown.contains("...\n") {
                updated = updated.replacen(
                    &format!("$ pathcut {example}"),
                    &format!("$ pathcut {line}\n{printed}"),
                    1,
                );
            } else {
                stale += &format!("{}: `pathcut {line}` prints\n{printed}\n", path.display());
            }
        }
        if updated != page {
            std::fs::write(path, updated).unwrap();
        }
    }
    assert!(examples > 0 && stale.is_empty(), "{stale}");
}

#[test]
fn whole_model_files_are_valid() {
    let (scratch, mut models) = (Scratch::new(), 0);
    for page in pages()
        .iter()
        .map(|path| std::fs::read_to_string(path).unwrap())
    {
        for model in blocks(&page, "toml")
            .into_iter()
            .filter(|block| block.contains("[system]"))
        {
            crate::command::text(&["check", &scratch.file("model.toml", model)]);
            models += 1;
        }
    }
    assert!(models > 0);
}

#[test]
fn the_design_page_names_only_files_that_exist() {
    let page = std::fs::read_to_string(root().join("docs/design.md")).unwrap();
    let quoted = page.split('`').skip(1).step_by(2);
    let files: Vec<&str> = quoted
        .filter(|text| text.ends_with(".rs") || text.ends_with(".py"))
        .collect();
    assert!(files.len() > 40, "{files:?}");
    for file in files {
        let places = [root().join(file), root().join("src").join(file)];
        assert!(places.iter().any(|place| place.is_file()), "{file}");
    }
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let anchor = |heading: &str| {
        let words = heading
            .trim_start_matches('#')
            .trim()
            .to_lowercase()
            .replace(' ', "-");
        words.replace(|c: char| !c.is_alphanumeric() && c != '-', "")
    };
    let mut broken = Vec::new();
    for path in pages() {
        let page = std::fs::read_to_string(&path).unwrap();
        let links = page
            .split("](")
            .skip(1)
            .map(|rest| rest.split(')').next().unwrap());
        for link in links.filter(|link| !link.starts_with("https:")) {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() {
                path.clone()
            } else {
                path.with_file_name(file)
            };
            let has_heading = |text: String| {
                let mut headings = text.lines().filter(|line| line.starts_with('#'));
                heading.is_empty() || headings.any(|line| anchor(line) == heading)
            };
            if !std::fs::read_to_string(target).is_ok_and(has_heading) {
                broken.push(format!("{}: {link}", path.display()));
            }
        }
    }
    assert_eq!(broken, [""; 0]);
}

#[test]
fn the_readme_shows_the_model_that_it_solves() {
    let read = |name: &str| std::fs::read_to_string(root().join(name)).unwrap();
    assert_eq!(
        blocks(&read("README.md"), "toml"),
        [read("fixtures/pumps.toml")]
    );
}
