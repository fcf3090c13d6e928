use super::*;
use crate::index::{BuildOptions, Index};
use crate::query::testing::in_every_layout;
use crate::read::Format;

fn index(source: &str) -> Index {
    BuildOptions::new().build_from(source.as_bytes()).unwrap()
}

fn written(write: impl FnOnce(&mut Vec<u8>) -> Result<()>) -> String {
    let mut out = Vec::new();
    write(&mut out).unwrap();
    String::from_utf8(out).unwrap()
}

fn text(drawing: Drawing<'_>) -> String {
    written(|out| drawing.write_text(out))
}

fn svg(index: &Index) -> String {
    written(|out| Drawing::new(index.root()).write_svg(out))
}

/// Where the caption `name` starts.
fn left_of(svg: &str, name: &str) -> f64 {
    let caption = format!(">{name}<tspan");
    let line = svg.lines().find(|line| line.contains(&caption)).unwrap();
    line.split('"').nth(1).unwrap().parse().unwrap()
}

#[test]
fn a_long_document_shows_its_first_records() {
    let xml = format!("<all>{}</all>", "<r k='v'>text</r>".repeat(1200));
    let expected = "\
/
└─ all
   ├─ r = text
   │  └─ @k = v
   ├─ r = text (1 node below, id 4)
   └─ … (1,198 more, with 2,396 nodes)
";
    for index in in_every_layout(xml.as_bytes(), Format::Xml) {
        assert_eq!(text(Drawing::new(index.root()).nodes(8)), expected);
    }
}

#[test]
fn a_phylogeny_shows_its_largest_clades() {
    let index = index("(a:1,b,((c,d)90:2,(e,f,g,h)E:3)F,i);");
    let expected = "\
/
└─ ()
   ├─ F
   │  ├─ () 90 :2 (2 tips, id 5)
   │  └─ E :3 (4 tips, id 8)
   └─ … (3 more)
";
    assert_eq!(text(Drawing::new(index.root()).nodes(6)), expected);
    let top = Drawing::new(index.root().first_child().unwrap());
    assert_eq!(text(top.depth(0)), "() (9 tips, id 1)\n");
}

#[test]
fn a_collection_shows_the_trees_that_fit_whole() {
    let index = index(&"(a,b);".repeat(10));
    let picture = text(Drawing::new(index.root()).nodes(7));
    assert_eq!(picture.matches("─ b").count(), 2);
    assert!(picture.ends_with("└─ … (8 more, with 24 nodes)\n"));
}

#[test]
fn branches_and_the_bar_share_one_scale() {
    let svg = svg(&index("(zero:0,(two:1,nine:8):1,minus:-3);"));
    let offset = |name| left_of(&svg, name) - left_of(&svg, "zero");
    assert!((offset("nine") / offset("two") - 4.5).abs() < 0.01);
    assert_eq!(offset("2"), offset("two"));
    assert_eq!(offset("minus"), 0.0);
}

#[test]
fn without_usable_lengths_tips_line_up() {
    let huge = "(a:1,(b:1e308,c:1):1e308);";
    for source in ["(a,(b,c));", "(a:0,(b:0,c:0):0);", huge] {
        let svg = svg(&index(source));
        assert_eq!(left_of(&svg, "a"), left_of(&svg, "b"));
        assert!(!svg.contains("NaN") && !svg.contains("inf"));
    }
}

#[test]
fn names_and_values_stay_text() {
    let json = r#"{"<b>&lt;\"\\N\u001b[2J\uffff": "</text>\u009b\u0000"}"#;
    for index in [index(json), index("('<b>&lt;\u{1b}':1,c:2);")] {
        let svg = svg(&index);
        let dot = written(|out| index.write_automaton(None, out));
        for output in [&text(Drawing::new(index.root())), &svg, &dot] {
            assert!(!output.contains(|c: char| c.is_control() && c != '\n'));
        }
        let parsed = self::index(&svg);
        assert_eq!(parsed.count("text[contains(.,'<b>&lt;')]").unwrap(), 1);
        assert!(dot.contains(r#"label="\"<b>&amp;lt;"#));
    }
}

#[test]
fn every_layout_gives_the_same_automaton() {
    let [first, others @ ..] = in_every_layout(b"(a(b)(b)(a(b)))", Format::Paren);
    let dot = written(|out| first.write_automaton(Some(1), out));
    assert_eq!(dot.matches(" -> ").count(), 4);
    assert!(dot.contains("b ×3") && dot.contains("[label=2]"));
    for index in others {
        assert_eq!(written(|out| index.write_automaton(Some(1), out)), dot);
    }
}
