//! Where the prompt keeps its files.

use std::env;
use std::path::PathBuf;

use directories::ProjectDirs;

pub struct Home {
    pub init: PathBuf,
    pub history: PathBuf,
}

impl Home {
    /// `$STEPL_HOME`, or else the platform's folders, if the user has any.
    pub fn find() -> Option<Home> {
        let (config, data) = match env::var_os("STEPL_HOME").filter(|folder| !folder.is_empty()) {
            Some(folder) => (PathBuf::from(&folder), PathBuf::from(&folder)),
            None => {
                let folders = ProjectDirs::from("", "", "stepl")?;
                (folders.config_dir().into(), folders.data_local_dir().into())
            }
        };
        Some(Home { init: config.join("init.stepl"), history: data.join("history") })
    }
}
