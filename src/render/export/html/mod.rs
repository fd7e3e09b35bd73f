//! A reply as one page that needs no network. The view model goes in as data, and the script draws it.

use crate::view::Reply;

/// These share one scope, in this order.
const SCRIPTS: [&str; 6] = [
    include_str!("script/text.js"),
    include_str!("script/widgets.js"),
    include_str!("script/tree.js"),
    include_str!("script/trace.js"),
    include_str!("script/graph.js"),
    include_str!("script/main.js"),
];

pub(super) fn page(reply: &Reply) -> String {
    format!(
        r#"<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>stepl</title>
<link rel="icon" href="data:,">
<style>
{style}</style>
<body>
<noscript>This page is drawn by its script. Allow it to run, or export to another format.</noscript>
<script id="data" type="application/json">{data}</script>
<script>
{script}</script>
</body>
</html>
"#,
        style = include_str!("page.css"),
        // With no `<` in it, the data cannot end its element.
        data = serde_json::to_string(reply).unwrap_or_default().replace('<', "\\u003c"),
        script = SCRIPTS.join("\n"),
    )
}
