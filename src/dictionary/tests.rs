use proptest::prelude::*;

use super::*;
use crate::tree::TreeBuilder;
use crate::tree::testing::seeded;

fn labels_of(names: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Labels {
    let mut builder = TreeBuilder::new();
    builder.enter(Label::ROOT).unwrap();
    for (index, name) in names.into_iter().enumerate() {
        builder.leaf(Label::name(&name)).unwrap();
        if index % 7 == 3 {
            builder.leaf(Label::attribute(&name)).unwrap();
            builder.leaf(Label::UNNAMED).unwrap();
        }
    }
    builder.leave().unwrap();
    builder.finish().unwrap().labels().clone()
}

fn assert_holds(labels: &Labels, best: bool, prefixes: &[&[u8]]) -> Dictionary {
    let dictionary = Dictionary::open(SharedBytes::new(Dictionary::encode(labels, best))).unwrap();
    assert_eq!(dictionary.count(), labels.count());
    for (id, label) in (0..).map(LabelId::new).zip(labels.iter()) {
        assert_eq!(dictionary.label(id).unwrap(), label);
        assert_eq!(dictionary.id(&label).unwrap(), Some(id));
    }
    assert!(dictionary.label(LabelId::new(labels.count())).is_err());
    for prefix in prefixes {
        let label = Label::name(prefix);
        assert_eq!(dictionary.id(&label).unwrap(), labels.id(&label));
        let starts =
            |other: &Label| other.kind() == label.kind() && other.bytes().starts_with(prefix);
        let wanted = (0..).zip(labels.iter()).filter(|(_, other)| starts(other));
        let found = dictionary.with_prefix(LabelKind::Name, prefix).unwrap();
        assert!(found.eq(wanted.map(|(id, _)| id)), "{label}");
    }
    dictionary.verify().unwrap();
    dictionary
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn any_labels_come_back(
        words in prop::collection::vec("[ab0-2/_F]{0,9}|x[0-9]{0,22}", 0..60),
        bytes in prop::collection::vec(any::<Vec<u8>>(), 0..4),
        best: bool,
    ) {
        let labels = labels_of(words.into_iter().map(String::into_bytes).chain(bytes));
        assert_holds(&labels, best, &[b"", b"a", b"b0", b"x1", b"\xff"]);
    }
}

#[test]
fn look_ups_cross_blocks() {
    let names = (0..20_000).map(|number| format!("tip_{}", number * 7));
    let long = ["m".repeat(300_000), "m".repeat(300_001)];
    let prefixes: [&[u8]; 6] = [b"", b"mm", b"tip_", b"tip_1", b"tip_50", b"z"];
    let dictionary = assert_holds(&labels_of(names.chain(long)), false, &prefixes);
    assert!(dictionary.slots.len() > 3);
}
