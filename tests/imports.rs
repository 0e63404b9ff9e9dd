//! No import circle crosses a module's folder, in any crate of the workspace.
//!
//! Files of one folder may import each other. `mod x;` is no import, and tests don't count.
#![expect(clippy::disallowed_methods, reason = "it reads the source")]

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use proc_macro2::{TokenStream, TokenTree};
use syn::visit::{self, Visit};
use syn::{Attribute, ItemMod, Meta, UseTree};

/// The names in a path: `crate::job::Job` has three.
type Names = Vec<String>;
/// The files that each file imports.
type Graph = BTreeMap<PathBuf, BTreeSet<PathBuf>>;

/// What one file declares and names.
#[derive(Default)]
struct Contents {
    /// The inline modules round the item that is being visited.
    inline: Names,
    children: Vec<String>,
    /// Each path, after the inline modules that it is written in.
    paths: Vec<(Names, Names)>,
}

fn is_test(attributes: &[Attribute]) -> bool {
    attributes.iter().any(|attribute| {
        matches!(&attribute.meta, Meta::List(list) if list.path.is_ident("cfg") && list.tokens.to_string() == "test")
    })
}

impl Contents {
    fn add(&mut self, path: Names) {
        self.paths.push((self.inline.clone(), path));
    }

    fn add_tree(&mut self, mut path: Names, tree: &UseTree) {
        match tree {
            UseTree::Path(step) => {
                path.push(step.ident.to_string());
                return self.add_tree(path, &step.tree);
            }
            UseTree::Group(group) => {
                return group.items.iter().for_each(|item| self.add_tree(path.clone(), item));
            }
            UseTree::Name(last) => path.push(last.ident.to_string()),
            UseTree::Rename(last) => path.push(last.ident.to_string()),
            UseTree::Glob(_) => {}
        }
        self.add(path);
    }

    /// A macro's arguments are only tokens, so its paths are picked out by their `::`.
    fn add_tokens(&mut self, tokens: TokenStream) {
        let mut text = String::new();
        for token in tokens {
            match token {
                TokenTree::Ident(name) if text.ends_with("::") => text += &name.to_string(),
                TokenTree::Ident(name) => text += &format!(" {name}"),
                TokenTree::Punct(mark) => text.push(mark.as_char()),
                TokenTree::Group(group) => self.add_tokens(group.stream()),
                TokenTree::Literal(_) => {}
            }
        }
        let words = text.split(|letter: char| !letter.is_alphanumeric() && !"_:".contains(letter));
        for path in words.filter(|word| word.contains("::")) {
            self.add(path.split("::").map(String::from).collect());
        }
    }
}

impl Visit<'_> for Contents {
    fn visit_item_mod(&mut self, module: &ItemMod) {
        if is_test(&module.attrs) {
            return;
        }
        if module.content.is_none() {
            return self.children.push(module.ident.to_string());
        }
        self.inline.push(module.ident.to_string());
        visit::visit_item_mod(self, module);
        self.inline.pop();
    }

    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        if !is_test(&item.attrs) {
            self.add_tree(Names::new(), &item.tree);
        }
    }

    fn visit_path(&mut self, path: &syn::Path) {
        if path.segments.len() > 1 {
            self.add(path.segments.iter().map(|segment| segment.ident.to_string()).collect());
        }
        visit::visit_path(self, path);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        self.add_tokens(call.tokens.clone());
    }

    fn visit_visibility(&mut self, _: &syn::Visibility) {}
}

/// The imports of the crate whose files `read` gives, by their paths within `src`.
fn imports(read: impl Fn(&Path) -> Option<String>) -> Graph {
    let mut modules = BTreeMap::new();
    let mut unread = vec![Names::new()];
    while let Some(module) = unread.pop() {
        let stem = PathBuf::from_iter(&module);
        let root = module.is_empty().then(|| "lib.rs".into());
        let mut files = root.into_iter().chain([stem.with_extension("rs"), stem.join("mod.rs")]);
        let found = files.find_map(|file| Some((read(&file)?, file)));
        let (text, file) = found.unwrap_or_else(|| panic!("{module:?} has no file"));
        let mut contents = Contents::default();
        contents.visit_file(&syn::parse_file(&text).unwrap());
        unread.extend(contents.children.into_iter().map(|child| [&module[..], &[child]].concat()));
        modules.insert(module, (file, contents.paths));
    }
    let target = |module: &Names, (inline, path): &(Names, Names)| {
        let mut at = [&module[..], inline].concat();
        for name in path {
            match name.as_str() {
                "crate" => at.clear(),
                "super" => drop(at.pop()),
                "self" => {}
                _ => at.push(name.clone()),
            }
        }
        // A path into another crate ends up at the file that it is written in.
        (0..=at.len()).rev().find_map(|length| Some(modules.get(&at[..length])?.0.clone()))
    };
    let edges = modules.iter().map(|(module, (file, paths))| {
        (file.clone(), paths.iter().filter_map(|path| target(module, path)).collect())
    });
    edges.collect()
}

fn reaches(graph: &Graph, from: &Path, to: &Path) -> bool {
    let (mut seen, mut next) = (BTreeSet::new(), vec![from]);
    while let Some(file) = next.pop() {
        if seen.insert(file) {
            next.extend(graph[file].iter().map(PathBuf::as_path));
        }
    }
    seen.contains(to)
}

/// The imports that lead into another folder, and from there back.
fn crossing_circles(graph: &Graph) -> Vec<String> {
    let edges = graph.iter().flat_map(|(from, all)| all.iter().map(move |to| (from, to)));
    edges
        .filter(|(from, to)| from.parent() != to.parent() && reaches(graph, to, from))
        .map(|(from, to)| format!("{} imports {}", from.display(), to.display()))
        .collect()
}

#[test]
fn no_import_circle_crosses_a_folder() {
    let manifest: toml::Table = toml::from_str(&fs::read_to_string("Cargo.toml").unwrap()).unwrap();
    let members = manifest["workspace"]["members"].as_array().unwrap();
    let mut circles = Vec::new();
    for member in members.iter().filter_map(toml::Value::as_str).chain(["."]) {
        let source = Path::new(member).join("src");
        let found = crossing_circles(&imports(|file| fs::read_to_string(source.join(file)).ok()));
        circles.extend(found.iter().map(|import| format!("{member}: {import}")));
    }
    assert!(circles.is_empty(), "these imports are part of a circle:\n{}", circles.join("\n"));
}

#[test]
fn a_circle_is_found_however_its_import_is_written() {
    let count = |inner: &str| {
        let read = |file: &Path| match file.to_str()?.replace('\\', "/").as_str() {
            "lib.rs" => Some("mod outer; mod part; use outer::Outer;".into()),
            "outer.rs" => Some("use crate::part::inner::Inner;".into()),
            "part/mod.rs" => Some("mod inner;".into()),
            "part/inner.rs" => Some(inner.into()),
            _ => None,
        };
        crossing_circles(&imports(read)).len()
    };
    for import in [
        "use crate::{outer::Outer as Other};",
        "use crate::Outer;",
        "use super::super::outer::*;",
        "fn new(_: Vec<crate::outer::Outer>) {}",
        "fn new() { assert!(1 < max(2, crate::outer::LIMIT)); }",
    ] {
        assert_eq!(count(import), 2, "{import}");
    }
    for other in [
        "use super::Part; use std::fmt; pub(in crate::part) struct Inner;",
        "#[cfg(test)] mod tests { use crate::outer::Outer; }",
    ] {
        assert_eq!(count(other), 0, "{other}");
    }
}
