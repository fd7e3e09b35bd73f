//! Tells Jupyter how to start the kernel.

use std::path::{self, Path, PathBuf};
use std::{env, fs};

use directories::BaseDirs;
use serde_json::json;
use stepl::Files;

use crate::hosts::cli::disk::Disk;

pub fn install(prefix: Option<&Path>) -> Result<String, String> {
    let data = prefix.map(|prefix| prefix.join("share").join("jupyter")).or_else(users_data);
    let folder = data.ok_or("there is no home folder; give a --prefix")?.join("kernels").join("stepl");
    let program = env::current_exe().map_err(|error| format!("cannot find this program's own file: {error}"))?;
    let program = program.to_str().ok_or("Jupyter cannot start a program whose path is not Unicode")?;
    let specification = json!({
        "argv": [program, "kernel", "--for-jupyter", "{connection_file}"],
        "display_name": "stepl",
        "language": "stepl",
        "interrupt_mode": "message",
    });
    let file = folder.join("kernel.json");
    let written =
        fs::create_dir_all(&folder).and_then(|()| Disk.write(&file, format!("{specification:#}\n").as_bytes()));
    written.map_err(|error| format!("cannot write {}: {error}", file.display()))?;
    Ok(format!("installed the kernel `stepl` in {}\n", path::absolute(&folder).unwrap_or(folder).display()))
}

/// What `jupyter --data-dir` prints.
fn users_data() -> Option<PathBuf> {
    let usual = |dirs: BaseDirs| match cfg!(target_os = "macos") {
        true => dirs.home_dir().join("Library").join("Jupyter"),
        false => dirs.data_dir().join("jupyter"),
    };
    let chosen = env::var_os("JUPYTER_DATA_DIR").filter(|folder| !folder.is_empty());
    chosen.map(PathBuf::from).or_else(|| BaseDirs::new().map(usual))
}
