//! A small source in each format, and the settings that every test runs under.

use xbwt::{BuildOptions, Format, Index, Layout};

pub const LAYOUTS: [Layout; 3] = [Layout::Xbwt, Layout::Chains, Layout::TopDag];

pub struct Sample {
    pub format: Format,
    pub source: &'static [u8],
}

/// Each has nodes named `a` and `b`. The XML is in Latin-1, and the list is sorted.
pub const SAMPLES: [Sample; 7] = [
    Sample {
        format: Format::Xml,
        source: b"<?xml version='1.0' encoding='ISO-8859-1'?><!DOCTYPE r [<!ENTITY e 'x'>]>\n\
            <r><a k='1f2e'><b>&e;</b><b>12</b></a><a k=\"2\"><b>caf\xE9</b><!--c--><c9/></a></r>",
    },
    Sample {
        format: Format::Json,
        source: br#"{"a": [{"b": "x"}, {"b": 1.50}, [], null], "b": {"a": {"b": "\u00e9"}}}"#,
    },
    Sample {
        format: Format::JsonLines,
        source: b"{\"a\":{\"b\":\"x\"}}\n{\"a\":{\"b\":7},\"c\":[1,2]}\n{\"a\":{\"b\":8}}\n",
    },
    Sample {
        format: Format::Newick,
        source: b"[&R] ((a:1,b:2.5)90:0.1,('c 1':1e-3,d02:4)e[&x=1]:2);\n((a,b),('c 1',d02));\n",
    },
    Sample {
        format: Format::Nexus,
        source: b"#NEXUS\nbegin trees;\ntranslate 1 a, 2 b, 3 c;\n\
            tree t = [&W 0.5] ((1:1,2:1):1,3:2);\ntree u = [&W 0.5] ((1:1,3:1):2,2:3);\nend;\n",
    },
    Sample {
        format: Format::Paren,
        source: b"(r(a(b)(b))(a(b)(b)) (c(a(b))))\n",
    },
    Sample {
        format: Format::List,
        source: b"a\nab\nabba\nb\nbab\ncab\n",
    },
];

impl Sample {
    pub fn build(&self, options: BuildOptions) -> Index {
        options.format(self.format).build_from(self.source).unwrap()
    }
}

pub fn in_layout(layout: Layout) -> BuildOptions {
    BuildOptions::new().layout(layout)
}

pub fn file_of(index: &Index) -> Vec<u8> {
    let mut file = Vec::new();
    index.write_to(&mut file).unwrap();
    file
}

pub fn extracted(index: &Index) -> Vec<u8> {
    let mut source = Vec::new();
    index.extract(&mut source).unwrap();
    source
}

/// XML with this many records, of 50 shapes.
pub fn records(count: u32) -> String {
    let record = |id| format!("<r id=\"{id}\"><name{}>fox {id}</name{0}></r>\n", id % 50);
    format!(
        "<all>\n{}</all>\n",
        (0..count).map(record).collect::<String>()
    )
}
