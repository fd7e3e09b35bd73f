//! SVG, PNG and PDF, pages and slides.

use std::path::Path;

use stepl::Files;

use super::memory::{Folder, last, session_in};
use super::{FIB, export};

const TYPING: &str = ":typing \\f. \\x. f (f x)";
const COUNTING: &str = "let rec count n = if n = 0 then 0 else count (n - 1)";

/// The text of each page, from the description in its SVG.
pub fn pages(script: &str) -> Vec<String> {
    let folder = Folder::with(&[]);
    let reply = last(&mut session_in(&folder, |_| {}), &format!("{script}\n:export out.svg"));
    assert_eq!(reply["kind"], "ok", "{reply}");
    let names = std::iter::once("out.svg".into()).chain((2..).map(|page| format!("out-{page}.svg")));
    let description = |svg: Vec<u8>| {
        let svg = String::from_utf8(svg).unwrap();
        svg.split_once("<desc>").unwrap().1.split_once("</desc>").unwrap().0.to_owned()
    };
    names.map_while(|name: String| folder.read(Path::new(&name)).ok()).map(description).collect()
}

fn bytes(script: &str, name: &str) -> Vec<u8> {
    let folder = Folder::with(&[]);
    let reply = last(&mut session_in(&folder, |_| {}), &format!("{script}\n:export {name}"));
    assert_eq!(reply["kind"], "ok", "{reply}");
    folder.read(Path::new(name)).unwrap()
}

fn pixels(script: &str) -> [u32; 2] {
    let png = bytes(script, "out.png");
    [16, 20].map(|at| u32::from_be_bytes(png[at..at + 4].try_into().unwrap()))
}

fn refusal(script: &str) -> String {
    let reply = last(&mut session_in(&Folder::with(&[]), |_| {}), script);
    assert_eq!(reply["class"], "limit", "{reply}");
    reply["message"].as_str().unwrap().into()
}

#[test]
fn a_picture_is_cropped_unless_a_page_is_set() {
    let [small, large] = [":trace 1 + 2", TYPING].map(pixels);
    assert!(small[0] < 600 && small[1] < 200 && large[0] > 2 * small[0], "{small:?} {large:?}");
    assert_eq!(pixels(":trace 1 + 2\n:set page slide"), [1920, 1080]);
    assert!(export(":trace 1 + 2\n:set page letter", "svg").1.contains(r#"width="612pt" height="792pt""#));
}

#[test]
fn an_svg_needs_no_font_and_its_text_stays_text() {
    let svg = export(":notation lambda\n:strategy normal\n:trace f </desc> & 名", "svg").1;
    assert!(!svg.contains("<text") && !svg.contains("font"));
    assert!(svg.contains("f &lt;/desc&gt; &amp; ‹U+540D›"), "{svg}");
}

#[test]
fn arrows_and_holes_are_proper_signs() {
    assert!(pages(":typing \\x. x + 1")[0].contains("int → int"));
    assert!(pages(":set style frames\n:trace 1 - (2 - 3)")[0].contains("(1 - □)"));
    let tex = export(":typing \\x. x + 1", "tex").1;
    assert!(tex.contains("\\to") && !tex.contains("->"));
}

#[test]
fn fit_never_splits_and_no_part_is_a_lone_axiom() {
    let script = format!("{FIB}\n:derive fib 5");
    assert!(!pages(&script)[0].contains("D₁"));
    let tex = export(&script, "tex").1;
    let parts: Vec<&str> = tex.split("\\steplpart{").skip(1).collect();
    assert!(
        parts.len() > 3
            && parts.iter().all(|part| !part.contains("\\infer{0}") || part.matches("\\infer{").count() > 1)
    );
}

#[test]
fn a_long_trace_goes_on_over_slides_and_loses_no_step() {
    let slides = pages(&format!("{COUNTING}\n:trace count 20\n:set page slide"));
    assert!((4..8).contains(&slides.len()), "{}", slides.len());
    assert_eq!(slides.concat().matches("E-Sub").count(), 20);
}

#[test]
fn the_while_factorial_of_three_is_one_slide() {
    let program = "x := 3; y := 1; while 0 < x do (y := y * x; x := x - 1)";
    let slides = pages(&format!(":load while-big\n:strategy while-big\n:derive {program}\n:set page slide"));
    assert_eq!((slides.len(), slides[0].matches("WhileTrue").count()), (1, 3));
}

#[test]
fn each_slide_says_what_its_names_stand_for() {
    let slides = pages(&format!("{FIB}\n:derive fib 4\n:set page slide"));
    assert!(slides.len() > 1);
    for slide in slides {
        let (tree, legend) = slide.split_once("where").unwrap();
        let names = tree.split([' ', '\n', ',']).filter(|word| word.starts_with('ρ'));
        names.for_each(|name| assert!(legend.replace(' ', "").contains(&format!("{name}=")), "{name} in {slide}"));
    }
}

#[test]
fn reveal_adds_a_step_or_a_node_to_each_page() {
    let count = |slides: Vec<String>, sign: &str| slides.iter().map(|it| it.matches(sign).count()).collect::<Vec<_>>();
    assert_eq!(count(pages(":trace (1 + 2) * 3\n:set reveal on"), "E-"), [0, 1, 2]);
    assert_eq!(count(pages(":trace (1 + 2) * 3\n:set reveal on"), "value"), [0, 0, 1]);
    assert_eq!(count(pages(&format!("{TYPING}\n:set reveal on")), "⊢"), [1, 2, 3, 4, 5, 6, 7]);
}

#[test]
fn what_is_too_large_is_refused_with_a_way_out() {
    let long = format!("{COUNTING}\n:trace count 300");
    assert!(refusal(&format!("{long}\n:export a.png")).contains("pixels"));
    assert!(refusal(&format!("{long}\n:set page fit\n:export a.pdf")).contains("too large for one page"));
    assert!(refusal(&format!("{long}\n:set reveal on\n:set show 300\n:export a.svg")).contains("the most is 200"));
    assert!(String::from_utf8_lossy(&bytes(&long, "a.pdf")).contains("/MediaBox [0 0 595.3 841.9]"));
}

#[test]
fn a_binary_export_is_replaced_silently_only_while_it_is_untouched() {
    for name in ["a.png", "a.pdf"] {
        let folder = Folder::with(&[(name, "my own")]);
        let mut session = session_in(&folder, |_| {});
        let mut export = |term: &str, command: &str| last(&mut session, &format!(":trace {term}\n:{command} {name}"));
        assert_eq!(export("1", "export")["class"], "io");
        export("1", "export!");
        assert_eq!(export("2", "export")["text"], format!("exported 0 steps to {name}"));
        let annotated = [folder.read(Path::new(name)).unwrap(), b"a note".into()].concat();
        folder.write(Path::new(name), &annotated).unwrap();
        export("3", "export");
        assert_eq!(folder.read(Path::new(&format!("{name}.bak2"))).unwrap(), annotated);
    }
}

#[test]
fn a_png_decodes_to_ink_on_opaque_white() {
    let mut reader = png::Decoder::new(std::io::Cursor::new(bytes(TYPING, "out.png"))).read_info().unwrap();
    let mut image = vec![0; reader.output_buffer_size().unwrap()];
    reader.next_frame(&mut image).unwrap();
    reader.finish().unwrap();
    assert!(image.chunks(4).all(|pixel| pixel[3] == 255));
    assert!(image[..4] == [255; 4] && image.chunks(4).any(|pixel| pixel == [24, 24, 28, 255]));
}
