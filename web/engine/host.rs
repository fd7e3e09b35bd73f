//! What a worker lends a session: files, a clock, and an ear for progress.

use std::io;
use std::path::{Component, Path, PathBuf};
use std::time::Duration;

use stepl::{Files, Monitor};
use wasm_bindgen::prelude::wasm_bindgen;

#[wasm_bindgen(typescript_custom_section)]
const HOST: &str = "export interface Host {
    read(name: string): Uint8Array | undefined;
    write(name: string, bytes: Uint8Array): void;
    isLate(): boolean;
    milliseconds(): number;
    tell(steps: number): void;
}";

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(typescript_type = "Host")]
    pub type Host;

    #[wasm_bindgen(method, js_name = read)]
    fn read_file(this: &Host, name: &str) -> Option<Vec<u8>>;

    #[wasm_bindgen(method, js_name = write)]
    fn write_file(this: &Host, name: &str, bytes: &[u8]);

    #[wasm_bindgen(method, js_name = isLate)]
    fn is_late(this: &Host) -> bool;

    #[wasm_bindgen(method)]
    fn milliseconds(this: &Host) -> f64;

    #[wasm_bindgen(method)]
    fn tell(this: &Host, steps: f64);
}

impl Files for Host {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let missing = || io::Error::new(io::ErrorKind::NotFound, "no tab has that name");
        self.read_file(&self.canonical(path)?.to_string_lossy()).ok_or_else(missing)
    }

    fn write(&self, path: &Path, bytes: &[u8]) -> io::Result<()> {
        self.write_file(&self.canonical(path)?.to_string_lossy(), bytes);
        Ok(())
    }

    fn canonical(&self, path: &Path) -> io::Result<PathBuf> {
        Ok(path.components().filter(|part| *part != Component::CurDir).collect())
    }

    fn home(&self) -> Option<PathBuf> {
        None
    }
}

impl Monitor for Host {
    fn interrupted(&self) -> bool {
        self.is_late()
    }

    fn allocated(&self) -> isize {
        super::ALLOCATOR.allocated() as isize
    }

    fn processor_time(&self) -> Duration {
        Duration::from_secs_f64(self.milliseconds() / 1000.0)
    }

    fn progress(&self, steps: u64, _advice: Option<&str>) {
        self.tell(steps as f64);
    }
}
