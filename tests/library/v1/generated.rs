//! The sources that are too large to keep. The stored files were built from exactly these bytes.

/// A linear congruential generator, since a crate's may change.
struct Dice(u64);

impl Dice {
    fn below(&mut self, bound: u64) -> u64 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005);
        self.0 = self.0.wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 32) % bound
    }

    fn word(&mut self) -> String {
        let length = 4 + self.below(5);
        (0..length)
            .map(|_| char::from(b'g' + self.below(20) as u8))
            .collect()
    }
}

fn numbers(count: u64, first: u64, step: u64) -> String {
    (0..count)
        .map(|index| format!("+{}", first + index * step))
        .collect()
}

/// XML with a field for each way to code a column, and with both forms of page.
pub fn records(count: u64) -> String {
    let mut dice = Dice(1);
    let words: Vec<_> = (0..200).map(|_| dice.word()).collect();
    let word = |number: u64| &words[number as usize % words.len()];
    let (mut xml, mut turn) = (String::from("<all>\n"), 0);
    for id in 0..count {
        let (kind, title) = (dice.below(40), dice.word() + " " + &dice.word());
        turn += 1 + dice.below(2);
        let fields = [
            ("kind", word(kind).clone()),
            ("shelf", word(kind + 40).clone()),
            ("title", title.clone()),
            ("link", title + ["", ".txt", ".pdf"][id as usize % 3]),
            ("burst", word(id / 6 + dice.below(3)).clone()),
            ("turn", word(turn).clone()),
            (
                "price",
                format!("{}.{:02}", dice.below(900), dice.below(100)),
            ),
            ("lower", format!("{:06x}", dice.below(1 << 24))),
            ("upper", format!("{:06X}", dice.below(1 << 24))),
            (
                "cycle",
                format!("{}-{id}", (id % 23).pow(5) * 7919 % 1_000_003),
            ),
            ("from", format!("<at>{}</at>", 1000 + 3 * id)),
            ("to", format!("<at>{}</at>", word(id % 5))),
            ("list", numbers(if id == 101 { 300 } else { 1 }, id, 37)),
        ];
        xml += &format!("  <r id=\"{id}\">\n");
        for (name, value) in fields {
            xml += &format!("    <{name}>{value}</{name}>\n");
        }
        let marks = (0..dice.below(4)).map(|_| ["<x/>", "<y/>", "<z/>"][dice.below(3) as usize]);
        xml += &format!("    <marks>{}</marks>\n  </r>\n", marks.collect::<String>());
    }
    xml + "</all>\n"
}

/// XML with two blocks of text, and a label with three pages, of which the last has no child.
pub fn long() -> String {
    let filler = "text ".repeat(1 << 14);
    let texts = (0..110).map(|id| format!("<t>{filler}{}</t>", id % 2));
    let element = |id| match id % 1000 == 0 && id < 20_000 {
        true => format!("<e><n>{id}</n></e>"),
        false => "<e/>".into(),
    };
    let content: String = texts.chain((0..33_000).map(element)).collect();
    format!("<all>{content}</all>")
}

/// A phylogeny with two blocks of names, which have each kind of number that a dictionary knows.
pub fn names() -> String {
    let mut dice = Dice(2);
    let mut name = |id: u64| match id % 40 {
        0 => format!("pad{id:06}"),
        10 => format!("up-{:08X}", dice.below(1 << 32)),
        20 => format!("low-{:08x}", dice.below(1 << 32)),
        30 => format!("s{id}/{}/{}/{}", dice.below(9), dice.below(5000), id / 7),
        35 => format!("many{}", numbers(6 + id / 3000, id, 1_000_000)),
        _ => format!("tip{id}"),
    };
    let mut clade = |first| {
        (first..first + 10)
            .map(&mut name)
            .collect::<Vec<_>>()
            .join(",")
    };
    let clades: Vec<_> = (0..900).map(|index| clade(10 * index)).collect();
    format!("(({}));\n", clades.join("),("))
}

/// Random trees whose tips are all equally far from the root, but for rounding.
pub fn dated() -> String {
    let mut dice = Dice(3);
    let mut tree = || {
        let mut clades: Vec<_> = (0..24).map(|tip| (format!("t{tip}"), 0)).collect();
        let mut height = 0;
        while clades.len() > 1 {
            height += 1 + dice.below(5_000_000);
            let [left, right] = [(); 2].map(|()| {
                let (clade, own) = clades.remove(dice.below(clades.len() as u64) as usize);
                let length = (height - own) / 10;
                format!("{clade}:{}.{:06}", length / 1_000_000, length % 1_000_000)
            });
            clades.push((format!("({left},{right})"), height));
        }
        clades.remove(0).0 + ";\n"
    };
    (0..20).map(|_| tree()).collect()
}
