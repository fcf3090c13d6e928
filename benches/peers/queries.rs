//! Whole processes that count a path or fetch a record, against xmllint and jq. The queries are
//! chosen from each file by a fixed rule, and both sides must give the same answer.

use std::cmp::Reverse;
use std::path::Path;

use xbwt::{Format, Index, Label, LabelKind, Node};

use crate::Result;
use crate::process::Run;
use crate::race::race;
use crate::sample::{Family, Sample};
use crate::table::by_family;

/// The middle node of each root path of at least `min_depth` steps, the most frequent path first.
fn typical_nodes(index: &Index, min_depth: u32) -> Result<impl Iterator<Item = Node<'_>>> {
    let mut paths = index.paths(Some(8)).collect::<xbwt::Result<Vec<_>>>()?;
    paths.sort_by_key(|path| Reverse(path.count()));
    let middles = paths.into_iter().filter_map(|path| {
        let mut matches = index.find(path.path()).ok()?;
        matches.nth(path.count() as usize / 2)?.ok()
    });
    Ok(middles.filter(move |node| node.depth() >= min_depth))
}

/// The labels from below the root down to `node`.
fn root_path(node: Node<'_>) -> Result<Vec<Label<'_>>> {
    let downward = (0..node.depth())
        .rev()
        .filter_map(|up| node.level_ancestor(up));
    Ok(downward.map(Node::label).collect::<xbwt::Result<_>>()?)
}

/// The last three labels of the file's most frequent root path that has as many.
pub fn three_steps(index: &Index) -> Result<Option<Vec<Label<'_>>>> {
    let path = typical_nodes(index, 3)?.next().map(root_path).transpose()?;
    Ok(path.map(|mut path| path.split_off(path.len() - 3)))
}

pub fn joined(steps: &[Label<'_>]) -> String {
    let steps: Vec<_> = steps.iter().map(Label::to_string).collect();
    steps.join("/")
}

/// The steps in XPath, by name as written if the document has namespaces, which xmllint cannot bind.
fn xpath(steps: &[Label<'_>], has_namespaces: bool) -> String {
    let by_name = |step: &Label<'_>| {
        let axis = if step.kind() == LabelKind::Attribute {
            "@"
        } else {
            ""
        };
        format!(
            "{axis}*[name()='{}']",
            String::from_utf8_lossy(step.bytes())
        )
    };
    match has_namespaces {
        true => steps.iter().map(by_name).collect::<Vec<_>>().join("/"),
        false => joined(steps),
    }
}

fn has_default_namespace(sample: &Sample) -> Result<bool> {
    let source = std::fs::read(&sample.source)?;
    Ok(memchr::memmem::find(&source, b"xmlns=").is_some())
}

fn xmllint(sample: &Sample, xpath: &str) -> Run {
    let xmllint = Run::new("xmllint").arg("--nonet").arg("--huge");
    xmllint.arg("--xpath").arg(xpath).arg(&sample.source)
}

const COLUMNS: [&str; 4] = ["Ours, ms", "Peer, ms", "Peer ÷ ours", "Our peak, MB"];

fn figures(ours: &Run, peer: &Run) -> Result<Option<Vec<f64>>> {
    let [seconds, peer] = race([&|| ours.seconds(), &|| peer.seconds()])?;
    let megabytes = ours.peak_bytes()? / 1e6;
    Ok(Some(vec![
        seconds * 1e3,
        peer * 1e3,
        peer / seconds,
        megabytes,
    ]))
}

pub fn count(samples: &[Sample], _: &Path) -> Result<()> {
    by_family(
        "A three-step count, against xmllint",
        &COLUMNS,
        samples,
        |sample| {
            let steps = (sample.family == Family::Xml).then(|| three_steps(&sample.index));
            let Some(steps) = steps.transpose()?.flatten() else {
                return Ok(None);
            };
            let ours = Run::xbwt("count").arg(&sample.saved).arg(joined(&steps));
            let path = xpath(&steps, has_default_namespace(sample)?);
            let peer = xmllint(sample, &format!("string(count(//{path}))"));
            if ours.text()? != peer.text()? {
                return Err(format!("xmllint counts another number of {path}").into());
            }
            figures(&ours, &peer)
        },
    )
}

/// A record that one short value tells from the others of its root path.
struct LookUp<'a> {
    record: Node<'a>,
    path: Vec<Label<'a>>,
    field: Label<'a>,
    value: String,
}

impl<'a> LookUp<'a> {
    /// The first of the typical nodes whose value does so for its parent.
    fn choose(index: &'a Index) -> Result<Option<Self>> {
        for field in typical_nodes(index, 2)?
            .filter(|node| node.size() == 1)
            .take(200)
        {
            let (Some(record), value) = (field.parent(), field.value()?) else {
                continue;
            };
            let plain = |c: char| c.is_alphanumeric() || " -_./:".contains(c);
            // jq rounds numbers past 15 digits.
            let too_long = value.len() > 15 && value.parse::<f64>().is_ok();
            let named = field.label()?.kind() != LabelKind::Item;
            if !named || too_long || !(1..=60).contains(&value.len()) || !value.chars().all(plain) {
                continue;
            }
            let look_up = Self {
                record,
                path: root_path(record)?,
                field: field.label()?,
                value,
            };
            if index.count(look_up.query().as_str())? == 1 {
                return Ok(Some(look_up));
            }
        }
        Ok(None)
    }

    fn query(&self) -> String {
        format!("/{}[{}=\"{}\"]", joined(&self.path), self.field, self.value)
    }

    fn xpath(&self, has_namespaces: bool) -> String {
        let path = xpath(&self.path, has_namespaces);
        let field = xpath(std::slice::from_ref(&self.field), has_namespaces);
        format!("/{path}[{field}=\"{}\"]", self.value)
    }

    fn jq(&self, format: Format) -> String {
        let step = |label: &Label<'_>| match label.kind() {
            LabelKind::Item => ".[]?".to_owned(),
            _ => format!(".[{:?}]?", String::from_utf8_lossy(label.bytes())),
        };
        // jq takes the records of JSON Lines one by one.
        let path = &self.path[usize::from(format == Format::JsonLines)..];
        let down: String = path.iter().map(|label| step(label) + " | ").collect();
        format!(
            "{down}select({} | tostring == \"{}\")",
            step(&self.field),
            self.value
        )
    }
}

pub fn record(samples: &[Sample], _: &Path) -> Result<()> {
    by_family(
        "One record by a value, against xmllint and jq",
        &COLUMNS,
        samples,
        |sample| {
            let look_up = (sample.family <= Family::Json).then(|| LookUp::choose(&sample.index));
            let Some(look_up) = look_up.transpose()?.flatten() else {
                return Ok(None);
            };
            let ours = Run::xbwt("find").arg(&sample.saved).arg(look_up.query());
            let peer = match sample.index.format() {
                Format::Xml => xmllint(sample, &look_up.xpath(has_default_namespace(sample)?)),
                format => Run::new("jq").arg(look_up.jq(format)).arg(&sample.source),
            };
            if ours.text()? != look_up.record.source()? || peer.text()?.is_empty() {
                return Err(format!("{} is not found in {}", look_up.query(), sample.name).into());
            }
            eprintln!("{}: {}", sample.name, look_up.query());
            figures(&ours, &peer)
        },
    )
}
