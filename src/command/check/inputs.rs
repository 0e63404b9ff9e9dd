//! Which files to check: those named, and those in the named folders that could be programs.

use std::collections::{BTreeMap, HashMap};
use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use walkdir::WalkDir;

use super::recognise::could_be_program;
use crate::disk::Disk;
use crate::error::Error;
use crate::files;
use crate::report::show::counted;
use crate::setup::{Globs, Project};
use crate::storage::Storage;

#[derive(clap::Args)]
pub(super) struct Selection {
    /// Programs, and folders to search for main programs
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
    /// In folders, take only the files that match
    #[arg(long, value_name = "GLOB")]
    include: Vec<String>,
    /// In folders, leave out the files and folders that match
    #[arg(long, value_name = "GLOB")]
    exclude: Vec<String>,
    /// Take the Ith of N equal shares of the files, for a CI matrix
    #[arg(long, value_name = "I/N", value_parser = shard)]
    shard: Option<(usize, usize)>,
}

#[derive(Debug)]
pub(super) struct Input {
    pub(super) path: PathBuf,
    pub(super) origin: Origin,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Origin {
    /// On the command line, so it runs whatever it holds.
    Named,
    Folder,
    /// A link to no file of the folder: a pull request must not get other files quoted in a report.
    LinkOutside,
    /// A folder that can't be listed.
    Unreadable(io::ErrorKind),
}

fn shard(text: &str) -> Result<(usize, usize), &'static str> {
    let numbers = text.split_once('/').and_then(|(i, n)| Some((i.parse().ok()?, n.parse().ok()?)));
    numbers
        .filter(|(i, n)| (1..=*n).contains(i))
        .ok_or("expected I/N with I from 1 to N, such as 2/4")
}

impl Selection {
    pub(super) fn is_shard(&self) -> bool {
        self.shard.is_some()
    }

    /// In the order of the arguments, each folder's sorted, and each file once.
    pub(super) fn files(&self) -> Result<Vec<Input>, Error> {
        let mut filter = Filter {
            include: Globs::new(&self.include).map_err(Error::invalid)?,
            exclude: Globs::new(&self.exclude).map_err(Error::invalid)?,
            projects: BTreeMap::new(),
        };
        let mut inputs = Vec::new();
        for path in self.paths.iter().flat_map(|path| expanded(path)) {
            if path.is_dir() {
                inputs.extend(filter.search(&path));
            } else {
                inputs.push(Input { path, origin: Origin::Named });
            }
        }
        if inputs.is_empty() {
            return Err(self.nothing_found(0));
        }
        let (index, count) = self.shard.unwrap_or((1, 1));
        Ok(each_once(inputs).into_iter().skip(index - 1).step_by(count).collect())
    }

    /// A check of nothing must not pass.
    pub(super) fn nothing_found(&self, skipped: usize) -> Error {
        let paths = self.paths.iter().map(|path| files::shown(path)).collect::<Vec<_>>().join(", ");
        let advice = match skipped {
            0 => String::new(),
            _ => format!(
                " ({} skipped; name a subprogram to run it alone)",
                counted(skipped, "file")
            ),
        };
        Error::invalid(format!("no main program in {paths}{advice}"))
    }
}

/// A file that is both named and in a folder counts as named.
fn each_once(inputs: Vec<Input>) -> Vec<Input> {
    let (mut places, mut kept) = (HashMap::new(), Vec::<Input>::new());
    for input in inputs {
        let place = *places.entry(Disk.absolute(&input.path)).or_insert(kept.len());
        match kept.get_mut(place) {
            Some(earlier) if input.origin == Origin::Named => earlier.origin = Origin::Named,
            Some(_) => {}
            None => kept.push(input),
        }
    }
    kept
}

/// The files that a wildcard in a name stands for, as Windows shells leave that to the command.
fn expanded(path: &Path) -> Vec<PathBuf> {
    let matches = || {
        let name = path
            .file_name()?
            .to_str()
            .filter(|name| name.contains(['*', '?']) && !path.exists())?;
        let glob = Globs::new(&[name.into()]).ok()?;
        let mut found = names_in(files::folder_of(path));
        found.retain(|path| path.file_name().is_some_and(|name| glob.matches(name.as_ref())));
        found.sort();
        Some(found).filter(|found| !found.is_empty())
    };
    matches().unwrap_or_else(|| vec![path.into()])
}

pub(super) fn names_in(folder: &Path) -> Vec<PathBuf> {
    let entries = Path::new(".").join(folder).read_dir().into_iter().flatten().flatten();
    entries.map(|entry| folder.join(entry.file_name())).collect()
}

struct Filter {
    include: Globs,
    exclude: Globs,
    /// The nearest `ncproof.toml` of each folder.
    projects: BTreeMap<PathBuf, Option<Rc<Project>>>,
}

impl Filter {
    fn search(&mut self, root: &Path) -> Vec<Input> {
        let mut found = Vec::new();
        let is_hidden = |entry: &walkdir::DirEntry| {
            entry.depth() > 0 && entry.file_name().as_encoded_bytes().starts_with(b".")
        };
        for entry in WalkDir::new(root).into_iter().filter_entry(|entry| !is_hidden(entry)) {
            let (path, origin) = match entry {
                Ok(entry) if entry.path_is_symlink() && !leads_into(entry.path(), root) => {
                    (entry.into_path(), Origin::LinkOutside)
                }
                Ok(entry) if entry.path().is_file() => (entry.into_path(), Origin::Folder),
                Ok(_) => continue,
                Err(failure) => {
                    let kind = failure.io_error().map_or(io::ErrorKind::Other, io::Error::kind);
                    (failure.path().unwrap_or(root).into(), Origin::Unreadable(kind))
                }
            };
            let path = path.strip_prefix(".").map_or(path.clone(), PathBuf::from);
            if self.takes(&path, root) {
                found.push(Input { path, origin });
            }
        }
        found.sort_by(|a, b| a.path.cmp(&b.path));
        found
    }

    fn takes(&mut self, path: &Path, root: &Path) -> bool {
        // A flag's glob may start at the working folder or at the one that is searched.
        let matches = |globs: &Globs| {
            let within = path.strip_prefix(root).unwrap_or(path);
            globs.matches(within) || globs.matches_from_start(path)
        };
        if !could_be_program(path) || matches(&self.exclude) {
            return false;
        }
        let folder = files::folder_of(path);
        // A broken ncproof.toml is reported by the programs under it, and doesn't stop the rest.
        let nearest = || Project::nearest(&Disk, folder).ok().flatten();
        let project = self.projects.entry(folder.into()).or_insert_with(nearest).as_ref();
        let included = match self.include.is_empty() {
            true => project.is_none_or(|project| project.includes(&Disk, path)),
            false => matches(&self.include),
        };
        // A folder comes here only if it wasn't searched, and may hold what is included.
        (included || path.is_dir()) && !project.is_some_and(|project| project.excludes(&Disk, path))
    }
}

fn leads_into(link: &Path, root: &Path) -> bool {
    link.canonicalize().is_ok_and(|target| target.starts_with(Disk.absolute(root)))
}
