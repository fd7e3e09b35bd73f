//! The prompt in a pseudo-terminal, seen as its user sees it.

use std::io::{Read, Write};
use std::sync::mpsc::{Receiver, channel};
use std::thread;
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};

use super::{Folder, STEPL};

/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(30);
const ROWS: u16 = 60;

pub struct Terminal {
    child: Box<dyn Child + Send + Sync>,
    master: Box<dyn MasterPty + Send>,
    keyboard: Box<dyn Write + Send>,
    output: Receiver<Vec<u8>>,
    emulator: vt100::Parser,
}

impl Terminal {
    /// Starts stepl at 80 columns, and waits for its prompt.
    pub fn open(folder: &Folder, args: &[&str]) -> Terminal {
        Terminal::open_with(folder, args, &[])
    }

    pub fn open_with(folder: &Folder, args: &[&str], variables: &[(&str, &str)]) -> Terminal {
        let mut terminal = Terminal::start(folder, args, variables);
        terminal.await_prompt("");
        terminal
    }

    /// Starts stepl, and waits for nothing.
    pub fn start(folder: &Folder, args: &[&str], variables: &[(&str, &str)]) -> Terminal {
        let pty = native_pty_system().openpty(PtySize { rows: ROWS, cols: 80, ..PtySize::default() }).unwrap();
        let mut command = CommandBuilder::new(STEPL);
        command.args(args);
        command.cwd(folder.root());
        command.env("STEPL_HOME", folder.path("home"));
        command.env("TERM", "xterm");
        command.env_remove("NO_COLOR");
        variables.iter().for_each(|(name, value)| command.env(name, value));
        let mut reader = pty.master.try_clone_reader().unwrap();
        let (sender, output) = channel();
        thread::spawn(move || {
            let mut buffer = [0; 4096];
            while let Ok(length @ 1..) = reader.read(&mut buffer)
                && sender.send(buffer[..length].to_vec()).is_ok()
            {}
        });
        Terminal {
            child: pty.slave.spawn_command(command).unwrap(),
            keyboard: pty.master.take_writer().unwrap(),
            master: pty.master,
            output,
            emulator: vt100::Parser::new(ROWS.try_into().unwrap(), 80.try_into().unwrap(), 0),
        }
    }

    pub fn press(&mut self, keys: impl AsRef<[u8]>) -> &mut Terminal {
        self.keyboard.write_all(keys.as_ref()).unwrap();
        self
    }

    /// Types an entry and Enter, and waits for `reply` and a new prompt.
    #[track_caller]
    pub fn enter(&mut self, entry: &str, reply: &str) -> &mut Terminal {
        self.press(entry).press("\r").await_prompt(reply)
    }

    /// Waits until `text` is on the screen, and an empty prompt after it.
    #[track_caller]
    pub fn await_prompt(&mut self, text: &str) -> &mut Terminal {
        self.await_screen(text, |screen| screen.contains(text) && screen.trim_end().ends_with('›'))
    }

    #[track_caller]
    pub fn await_text(&mut self, text: &str) -> &mut Terminal {
        self.await_screen(text, |screen| screen.contains(text))
    }

    #[track_caller]
    pub fn await_screen(&mut self, what: &str, is_there: impl Fn(&str) -> bool) -> &mut Terminal {
        let deadline = Instant::now() + PATIENCE;
        while !is_there(&self.text()) {
            match self.output.recv_timeout(deadline.saturating_duration_since(Instant::now())) {
                Ok(bytes) => self.emulator.process(&bytes),
                Err(_) => panic!("{what:?} did not appear in:\n{}", self.text()),
            }
        }
        self
    }

    pub fn text(&self) -> String {
        self.emulator.screen().contents()
    }

    /// The characters on the screen whose look passes `test`.
    pub fn text_where(&self, test: impl Fn(&vt100::Cell) -> bool) -> String {
        let screen = self.emulator.screen();
        let cells =
            (0..ROWS).flat_map(|row| (0..screen.size().1.get()).filter_map(move |column| screen.cell(row, column)));
        cells.filter(|cell| test(cell)).map(vt100::Cell::contents).collect()
    }

    pub fn resize(&mut self, cols: u16) {
        self.master.resize(PtySize { rows: ROWS, cols, ..PtySize::default() }).unwrap();
        self.emulator.screen_mut().set_size(ROWS.try_into().unwrap(), cols.try_into().unwrap());
    }

    /// Presses Ctrl-D, and gives the exit status.
    pub fn close(&mut self) -> u32 {
        self.press("\x04").status()
    }

    pub fn status(&mut self) -> u32 {
        self.child.wait().unwrap().exit_code()
    }
}

/// Ends the program without warning, as closing its window does.
impl Drop for Terminal {
    fn drop(&mut self) {
        if let Ok(None) = self.child.try_wait() {
            let _ = self.child.kill();
            let _ = self.child.wait();
        }
    }
}
