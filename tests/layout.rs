//! Reads `src/`, and holds it to the layout of `docs/architecture.md`.
//!
//! A file imports another when it names an item that the other defines, through however many
//! re-exports. Declaring a module or re-exporting an item is no import. Code under `#[cfg(test)]`
//! is exempt, and the arguments of macros are not read.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::path::Path;

use syn::visit::{self, Visit};
use syn::{Attribute, Item, Meta, UseTree, Visibility};

/// Each may import only from those before it.
const FOLDERS: [&str; 15] = [
    "choice",
    "error",
    "lock",
    "math",
    "model",
    "engine",
    "pricing",
    "market",
    "valuation",
    "request",
    "format",
    "binding",
    "service",
    "http",
    "cli",
];

/// A path such as `super::mesh::Mesh`, by its segments.
type Segments = Vec<String>;

#[derive(Default)]
struct Module {
    /// Relative to `src/`.
    file: String,
    /// What each `use` brings into scope, by its name here.
    scope: BTreeMap<String, Segments>,
    /// Every path in its code and its private `use`s.
    mentions: Vec<Segments>,
    types: Vec<String>,
}

/// The library's modules, by their paths from the root.
#[derive(Default)]
struct Library {
    modules: BTreeMap<Segments, Module>,
    /// The module that is being read.
    current: Segments,
}

impl Library {
    fn read() -> Self {
        let mut library = Self::default();
        library.read_file(["lib.rs".into()]);
        library
    }

    fn read_file(&mut self, candidates: impl IntoIterator<Item = String>) {
        let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
        let file = candidates.into_iter().find(|file| source.join(file).exists()).unwrap();
        let text = std::fs::read_to_string(source.join(&file)).unwrap();
        self.module().file = file;
        self.visit_file(&syn::parse_file(&text).unwrap());
    }

    fn module(&mut self) -> &mut Module {
        self.modules.entry(self.current.clone()).or_default()
    }

    fn read_use(&mut self, tree: &UseTree, mut path: Segments, is_private: bool) {
        let (last, name) = match tree {
            UseTree::Path(step) => {
                path.push(step.ident.to_string());
                return self.read_use(&step.tree, path, is_private);
            }
            UseTree::Group(group) => {
                return group
                    .items
                    .iter()
                    .for_each(|it| self.read_use(it, path.clone(), is_private));
            }
            UseTree::Name(it) if it.ident == "self" => {
                ("self".into(), path.last().unwrap().clone())
            }
            UseTree::Name(it) => (it.ident.to_string(), it.ident.to_string()),
            UseTree::Rename(it) => (it.ident.to_string(), it.rename.to_string()),
            UseTree::Glob(_) => ("*".into(), "*".into()),
        };
        path.push(last);
        if is_private {
            self.module().mentions.push(path.clone());
        }
        if name != "*" {
            self.module().scope.insert(name, path);
        }
    }

    /// The file that defines the item at `path`, as seen from the module `from`. Whatever is not
    /// found, such as a local variable or another crate's item, counts as that module's own.
    fn definition(&self, from: &[String], path: &[String]) -> Option<&str> {
        let (name, rest) = path.split_first()?;
        let module = &self.modules[from];
        let child = [from, &path[..1]].concat();
        match (name.as_str(), module.scope.get(name)) {
            ("crate", _) => self.definition(&[], rest),
            ("self", _) => self.definition(from, rest),
            ("super", _) => self.definition(&from[..from.len() - 1], rest),
            (_, used)
                if self.modules.contains_key(&child) && (used.is_none() || path.len() > 1) =>
            {
                self.definition(&child, rest)
            }
            (_, Some(used)) if used[0] != *name || self.modules.contains_key(&child) => {
                self.definition(from, &[used, rest].concat())
            }
            _ => Some(&module.file),
        }
    }

    /// Each pair of a file and another that it imports.
    fn imports(&self) -> BTreeSet<(&str, &str)> {
        let mut imports = BTreeSet::new();
        for (name, module) in &self.modules {
            let files = module.mentions.iter().filter_map(|path| self.definition(name, path));
            imports.extend(files.filter(|&to| to != module.file).map(|to| (&*module.file, to)));
        }
        assert!(imports.len() > self.modules.len(), "the imports were not understood");
        imports
    }
}

fn is_for_tests(attributes: &[Attribute]) -> bool {
    attributes.iter().any(|attribute| {
        matches!(&attribute.meta, Meta::List(list)
            if list.path.is_ident("cfg") && list.tokens.to_string() == "test")
    })
}

impl Visit<'_> for Library {
    fn visit_item(&mut self, item: &Item) {
        let (attributes, type_name) = match item {
            Item::Struct(it) => (&it.attrs[..], Some(&it.ident)),
            Item::Enum(it) => (&it.attrs[..], Some(&it.ident)),
            Item::Trait(it) => (&it.attrs[..], Some(&it.ident)),
            Item::Type(it) => (&it.attrs[..], Some(&it.ident)),
            Item::Mod(it) => (&it.attrs[..], None),
            Item::Use(it) => (&it.attrs[..], None),
            Item::Fn(it) => (&it.attrs[..], None),
            Item::Impl(it) => (&it.attrs[..], None),
            _ => (&[][..], None),
        };
        if !is_for_tests(attributes) {
            self.module().types.extend(type_name.map(ToString::to_string));
            visit::visit_item(self, item);
        }
    }

    fn visit_item_mod(&mut self, item: &syn::ItemMod) {
        let parent_file = self.module().file.clone();
        self.current.push(item.ident.to_string());
        if item.content.is_some() {
            self.module().file = parent_file;
            visit::visit_item_mod(self, item);
        } else {
            let stem = self.current.join("/");
            self.read_file([format!("{stem}.rs"), format!("{stem}/mod.rs")]);
        }
        self.current.pop();
    }

    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        self.read_use(&item.tree, Vec::new(), matches!(item.vis, Visibility::Inherited));
    }

    fn visit_path(&mut self, path: &syn::Path) {
        self.module().mentions.push(path.segments.iter().map(|it| it.ident.to_string()).collect());
        visit::visit_path(self, path);
    }

    /// `pub(in crate::engine)` holds a path, and imports nothing.
    fn visit_visibility(&mut self, _: &Visibility) {}
}

/// The shortest chain of imports that leads from `start` back to it.
fn circle<'a>(imports: &BTreeSet<(&'a str, &'a str)>, start: &'a str) -> Option<Vec<&'a str>> {
    let mut seen = BTreeSet::new();
    let mut chains = VecDeque::from([vec![start]]);
    while let Some(chain) = chains.pop_front() {
        for &(_, next) in imports.iter().filter(|(from, _)| chain.last() == Some(from)) {
            let longer = [&chain[..], &[next]].concat();
            if next == start {
                return Some(longer);
            }
            if seen.insert(next) {
                chains.push_back(longer);
            }
        }
    }
    None
}

fn assert_none(faults: impl Iterator<Item = String>) {
    let faults = Vec::from_iter(BTreeSet::from_iter(faults));
    assert!(faults.is_empty(), "\n{}\n", faults.join("\n"));
}

#[test]
fn each_folder_imports_only_from_those_before_it() {
    let rank = |file: &str| match file.split(['/', '.']).next().unwrap() {
        "lib" => FOLDERS.len(),
        folder => FOLDERS.iter().position(|&it| it == folder).expect("a folder among FOLDERS"),
    };
    let library = Library::read();
    let backwards = library.imports().into_iter().filter(|(from, to)| rank(to) > rank(from));
    assert_none(backwards.map(|(from, to)| format!("{from} imports {to}")));
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let library = Library::read();
    let imports = library.imports();
    let files = library.modules.values().map(|module| &module.file);
    let mut circles: Vec<_> = files.filter_map(|file| circle(&imports, file)).collect();
    // One stray import closes many circles. Report those that share no import, shortest first.
    circles.sort_by_key(Vec::len);
    let mut reported = BTreeSet::new();
    circles.retain(|files| {
        let steps: BTreeSet<_> = files.windows(2).map(|pair| (pair[0], pair[1])).collect();
        let is_new = reported.is_disjoint(&steps);
        if is_new {
            reported.extend(steps);
        }
        is_new
    });
    assert_none(circles.iter().map(|files| files.join(" -> ")));
}

#[test]
fn no_type_name_is_defined_twice() {
    let library = Library::read();
    let mut homes = BTreeMap::<&str, Vec<&str>>::new();
    for module in library.modules.values() {
        for name in &module.types {
            homes.entry(name).or_default().push(&module.file);
        }
    }
    let repeated = homes.iter().filter(|(_, files)| files.len() > 1);
    assert_none(repeated.map(|(name, files)| format!("{name} is in {}", files.join(", "))));
}
