//! Version 5.3 of Jupyter's messaging protocol: the connection file, and messages as signed frames.

use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{SystemTime, UNIX_EPOCH};

use bytes::Bytes;
use hmac::{Hmac, KeyInit, Mac};
use serde::Deserialize;
use serde_json::{Value, json};
use sha2::Sha256;
use stepl::Files;

use crate::hosts::cli::disk::Disk;

const VERSION: &str = "5.3";
const DELIMITER: &[u8] = b"<IDS|MSG>";

#[derive(Deserialize)]
pub struct Connection {
    transport: String,
    ip: String,
    pub shell_port: u16,
    pub control_port: u16,
    pub iopub_port: u16,
    pub stdin_port: u16,
    pub hb_port: u16,
    key: String,
    signature_scheme: Option<String>,
}

impl Connection {
    pub fn read(path: &Path) -> Result<Connection, String> {
        let bytes = Disk.read(path).map_err(|error| format!("cannot read {}: {error}", path.display()))?;
        let connection: Connection = serde_json::from_slice(&bytes).map_err(|error| {
            format!(
                "{} is no connection file: {error}; after `stepl kernel install`, Jupyter makes one",
                path.display()
            )
        })?;
        match (&*connection.transport, connection.signature_scheme.as_deref()) {
            ("tcp", None | Some("hmac-sha256")) => Ok(connection),
            ("tcp", _) if connection.key.is_empty() => Ok(connection),
            ("tcp", Some(scheme)) => Err(format!("the kernel signs with `hmac-sha256`, not `{scheme}`")),
            (transport, _) => Err(format!("the kernel's transport is `tcp`, not `{transport}`")),
        }
    }

    pub fn endpoint(&self, port: u16) -> String {
        match &*self.ip {
            "*" => format!("tcp://0.0.0.0:{port}"),
            ip if ip.contains(':') => format!("tcp://[{}]:{port}", ip.trim_matches(['[', ']'])),
            ip => format!("tcp://{ip}:{port}"),
        }
    }
}

pub struct Request {
    /// The way back to the client.
    pub route: Vec<Bytes>,
    pub kind: String,
    pub content: Value,
    /// As it came, to be the parent of each answer.
    header: Bytes,
}

/// Reads and writes the messages of one run of the kernel.
pub struct Wire {
    /// Without a key, nothing is signed.
    key: Option<Hmac<Sha256>>,
    session: String,
    sent: AtomicU64,
}

impl Wire {
    pub fn new(Connection { key, .. }: &Connection) -> Wire {
        let started = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default();
        Wire {
            key: Hmac::new_from_slice(key.as_bytes()).ok().filter(|_| !key.is_empty()),
            session: format!("stepl-{:x}-{:x}", std::process::id(), started.as_nanos()),
            sent: AtomicU64::new(0),
        }
    }

    /// Nothing, if the frames are no message or their signature is wrong.
    pub fn read(&self, frames: &[Bytes]) -> Option<Request> {
        let (route, rest) = frames.split_at(frames.iter().position(|frame| frame == DELIMITER)?);
        let (signature, parts) = (rest.get(1)?, rest.get(2..6)?);
        if let Some(digest) = self.digest(parts) {
            let byte = |digits| u8::from_str_radix(str::from_utf8(digits).ok()?, 16).ok();
            digest.verify_slice(&signature.chunks(2).map(byte).collect::<Option<Vec<u8>>>()?).ok()?;
        }
        let header: Value = serde_json::from_slice(&parts[0]).ok()?;
        Some(Request {
            route: route.to_vec(),
            kind: header["msg_type"].as_str()?.into(),
            content: serde_json::from_slice(&parts[3]).unwrap_or_default(),
            header: parts[0].clone(),
        })
    }

    pub fn write(&self, route: &[Bytes], kind: &str, parent: Option<&Request>, content: &Value) -> Vec<Bytes> {
        let header = json!({
            "msg_id": format!("{}-{}", self.session, self.sent.fetch_add(1, Ordering::Relaxed)),
            "session": self.session,
            "username": "stepl",
            "date": humantime::format_rfc3339_micros(SystemTime::now()).to_string(),
            "msg_type": kind,
            "version": VERSION,
        });
        let parent = parent.map_or("{}".into(), |parent| parent.header.clone());
        let parts: [Bytes; 4] = [header.to_string().into(), parent, "{}".into(), content.to_string().into()];
        let digest = self.digest(&parts).into_iter().flat_map(|digest| digest.finalize().into_bytes());
        let signature: String = digest.map(|byte| format!("{byte:02x}")).collect();
        [route, &[DELIMITER.into(), signature.into()], &parts].concat()
    }

    fn digest(&self, parts: &[Bytes]) -> Option<Hmac<Sha256>> {
        Some(parts.iter().fold(self.key.clone()?, Mac::chain_update))
    }
}

/// The reply to `kernel_info_request`.
pub fn kernel_info() -> Value {
    let version = env!("CARGO_PKG_VERSION");
    json!({
        "status": "ok",
        "protocol_version": VERSION,
        "implementation": "stepl",
        "implementation_version": version,
        "language_info": {
            "name": "stepl",
            "version": version,
            "mimetype": "text/x-ocaml",
            "file_extension": ".stepl",
            "pygments_lexer": "text",
            "codemirror_mode": "text/x-ocaml",
        },
        "banner": format!("stepl {version}. `:help` lists the commands."),
        "help_links": [],
    })
}
