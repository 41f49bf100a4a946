//! Data moves one way through the crate: a module imports only those that come before it.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

/// The top-level modules, in the order of docs/architecture.md.
const MODULES: &[&str] = &[
    "lock",
    "warning",
    "error",
    "limits",
    "options",
    "timeline",
    "measure",
    "resource",
    "dom",
    "image",
    "text",
    "style",
    "transform",
    "boxes",
    "layout",
    "audit",
    "stacking",
    "paint",
    "inspect",
    "update",
    "pipeline",
    "painted",
    "page",
];

/// The stages that come after the last one to load a file or read the document.
const AFTER_BOXES: [&str; 4] = ["layout", "stacking", "paint", "update"];

/// What they would have to name to load a file, read the document or run the cascade.
const EARLY_NAMES: [&str; 7] = [
    "Loader",
    "Assets",
    "fs",
    "Document",
    "Resolver",
    "StyledDocument",
    "Styles",
];

fn source_folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

/// All the code of a module, without its comments.
fn code_of(module: &str) -> String {
    let folder = source_folder().join(module);
    let mut waiting = vec![folder.with_extension("rs"), folder];
    let mut code = String::new();
    while let Some(path) = waiting.pop() {
        if path.is_dir() {
            for entry in fs::read_dir(path).unwrap() {
                waiting.push(entry.unwrap().path());
            }
        } else if path.is_file() && path.extension() == Some("rs".as_ref()) {
            for line in fs::read_to_string(path).unwrap().lines() {
                if !line.trim_start().starts_with("//") {
                    code.push_str(line);
                    code.push('\n');
                }
            }
        }
    }
    code
}

fn is_in_a_name(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// What follows each `crate::`. For `crate::{…}` that is empty, which is no module's name.
fn imports(code: &str) -> BTreeSet<&str> {
    let mut names = BTreeSet::new();
    for rest in code.split("crate::").skip(1) {
        names.extend(rest.split(|character| !is_in_a_name(character)).next());
    }
    names
}

#[test]
fn every_module_has_its_place_in_the_order() {
    let mut found = BTreeSet::new();
    for entry in fs::read_dir(source_folder()).unwrap() {
        let path = entry.unwrap().path();
        found.insert(path.file_stem().unwrap().to_str().unwrap().to_owned());
    }
    found.remove("lib");
    assert_eq!(found, MODULES.iter().map(|&name| name.to_owned()).collect());
}

#[test]
fn a_module_imports_only_those_before_it() {
    assert!(imports(&code_of("paint")).contains("layout"));

    for (index, module) in MODULES.iter().enumerate() {
        for import in imports(&code_of(module)) {
            assert!(
                MODULES[..=index].contains(&import),
                "`{module}` names `crate::{import}`, which is not a module that comes before it"
            );
        }
    }
}

#[test]
fn the_stages_after_boxes_load_nothing_and_run_no_cascade() {
    for module in AFTER_BOXES {
        let code = code_of(module);
        assert!(!imports(&code).contains("resource"), "{module}");
        for name in code.split(|character| !is_in_a_name(character)) {
            assert!(!EARLY_NAMES.contains(&name), "`{module}` names `{name}`");
        }
    }
}

#[test]
fn the_stages_after_layout_run_none() {
    for module in ["stacking", "paint", "inspect", "update"] {
        assert!(!code_of(module).contains("lay_out"), "{module}");
    }
}
