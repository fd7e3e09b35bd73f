//! A reply as HTML that needs no network. The view model goes in as data, and the script draws it.

use std::io;

use super::markup;
use crate::base::bulk::goes_on;
use crate::view::Reply;

/// The playground imports these modules. Here they are joined into one scope, in this order.
const MODULES: [&str; 9] = [
    include_str!("script/text.js"),
    include_str!("script/widgets.js"),
    include_str!("script/player.js"),
    include_str!("script/tree.js"),
    include_str!("script/growth.js"),
    include_str!("script/trace.js"),
    include_str!("script/graph.js"),
    include_str!("script/views.js"),
    include_str!("script/alone.js"),
];
const STYLES: &str = include_str!("views.css");

pub(super) fn page(reply: &Reply) -> String {
    format!(
        r#"<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>stepl</title>
<link rel="icon" href="data:,">
<style>
{STYLES}{page}</style>
<body>
<noscript>This page is drawn by its script. Allow it to run, or export to another format.</noscript>
<script id="data" type="application/json">{data}</script>
{script}
</body>
</html>
"#,
        page = include_str!("page.css"),
        data = json(reply),
        script = script(r#"showPage(JSON.parse(document.getElementById("data").textContent))"#),
    )
}

impl Reply {
    /// The reply as an element and its script, to stand in another page such as a notebook. Any number can share a
    /// page, and neither side's styles reach the other. Where scripts do not run, it is the text that a terminal shows.
    pub fn to_html(&self) -> String {
        let escaped = |text: &str| markup::escaped(text).replace('\'', "&#39;");
        format!(
            "<stepl-view data-reply='{data}'><pre>{text}</pre></stepl-view>\n{script}",
            data = self.or_interruption(|reply| escaped(&json(reply))),
            text = escaped(&self.to_text(&Default::default())),
            script = script(&format!("defineElement({})", json(STYLES))),
        )
    }
}

/// With no `<` in it, it cannot end a script.
fn json(data: &(impl serde::Serialize + ?Sized)) -> String {
    let mut written = UntilHalted(Vec::new());
    let text = serde_json::to_writer(&mut written, data).ok().and_then(|()| String::from_utf8(written.0).ok());
    text.unwrap_or_default().replace('<', "\\u003c")
}

/// Takes bytes until the work is halted, and so ends the serialising of a long view.
struct UntilHalted(Vec<u8>);

impl io::Write for UntilHalted {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        const BYTES_PER_CHECK: usize = 1 << 16;
        let is_due = self.0.len() % BYTES_PER_CHECK + bytes.len() >= BYTES_PER_CHECK;
        if is_due && !goes_on() { Err(io::ErrorKind::Other.into()) } else { self.0.write(bytes) }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn script(main: &str) -> String {
    let lines = MODULES.iter().flat_map(|module| module.lines()).filter(|line| !line.starts_with("import "));
    let code: Vec<&str> = lines.map(|line| line.strip_prefix("export ").unwrap_or(line)).collect();
    format!("<script>\n(() => {{\n\"use strict\";\n{}\n{main};\n}})();\n</script>", code.join("\n"))
}
