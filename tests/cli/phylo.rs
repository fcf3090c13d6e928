//! The `phylo` commands. The docs show their usual output; these are the other cases.

use crate::harness::Folder;

const TREE: &str = "data/carnivores.nwk";
const SAMPLE: &str = "data/posterior.trees";

#[test]
fn every_layout_gives_the_answers_of_the_source() {
    let folder = Folder::new();
    let questions: [&[&str]; 7] = [
        &["mrca", "Lutra_lutra", "Phoca_vitulina", "--up", "1"],
        &["prune", "Lutra_lutra", "Canis_lupus"],
        &["distance", "Lutra_lutra", "Canis_lupus"],
        &["clades", "--unrooted"],
        &["consensus"],
        &["topologies"],
        &["sample"],
    ];
    let ask = |file| {
        questions.map(|question| {
            let args = [
                &["phylo", question[0], file, "--burnin", "20%"],
                &question[1..],
            ];
            folder.xbwt(&args.concat()).ok()
        })
    };
    let want = ask(SAMPLE);
    for layout in ["xbwt", "chains", "top-dag"] {
        folder
            .xbwt(&["build", SAMPLE, "-o", "i", "--layout", layout])
            .ok();
        assert_eq!(ask("i"), want, "{layout}");
    }
}

#[test]
fn bad_requests_say_what_is_wrong() {
    let folder = Folder::new();
    folder.write("bare.nwk", "((a,b),(a,c));");
    let cases: [(&[&str], &str); 13] = [
        (&["mrca", TREE, "Canis lupus"], "nearest names: Canis_lupus"),
        (&["prune", TREE, "yak", "gnu", "elk"], "unknown: gnu, elk"),
        (&["mrca", TREE, "88"], "--inner-names"),
        (&["prune", "-", "--from", "-"], "standard input"),
        (&["mrca", "bare.nwk", "a", "c"], "ids 3, 6"),
        (&["distance", "bare.nwk", "b", "c"], "no branch length"),
        (&["prune", TREE, "--drop", "Carnivora"], "no tip of tree 1"),
        (&["prune", TREE, "--from", "-"], "at least one name"),
        (&["clades", "den.xml"], "not a phylogeny"),
        (&["clades", SAMPLE, "--min", "50"], "between 0 and 1"),
        (&["sample", SAMPLE, "--burnin", "100%"], "leaves no tree"),
        (&["sample", SAMPLE, "--burnin", "0.1"], "such as 10%"),
        (&["sample", SAMPLE, "--every", "0"], "1 or more"),
    ];
    for (args, message) in cases {
        folder
            .xbwt(&[&["phylo"], args].concat())
            .fails_with(message);
    }
}

#[test]
fn names_are_read_from_a_file_saved_on_any_system() {
    let folder = Folder::new();
    folder.write("names", "\u{FEFF}Canis_lupus \r\n\r\nCanis_latrans\r");
    let pruned = folder
        .xbwt(&["phylo", "prune", TREE, "--from", "names"])
        .ok();
    assert_eq!(pruned, "(Canis_lupus:1,Canis_latrans:1)100:54;\n");
}

#[test]
fn a_name_cannot_break_a_row_of_clades() {
    let run = Folder::new().xbwt_with_input(&["phylo", "clades", "-"], "(('a,b','c\td'),e f);");
    let tips = r#""a,b","c\td""#;
    assert_eq!(run.ok(), format!("1\t1\t{tips}\n1\t1\t{tips},e f\n"));
}

#[test]
fn the_frequencies_of_topologies_follow_their_weights() {
    let trees = "[&W 0.1] ((a,b),c); [&W 0.1] (c,(a,b)); [&W 0.8] ((a,c),b);";
    let run = Folder::new().xbwt_with_input(&["phylo", "topologies", "-", "--frequencies"], trees);
    assert_eq!(run.ok(), "1\t0.8\t((a,c),b);\n2\t0.2\t((a,b),c);\n");
}

#[test]
fn a_structure_only_index_says_what_it_leaves_out() {
    let folder = Folder::new();
    folder
        .xbwt(&["build", TREE, "-o", "i", "--structure-only"])
        .ok();
    assert_eq!(
        folder
            .xbwt(&["phylo", "mrca", "i", "Carnivora", "--ids"])
            .ok(),
        "1\n"
    );
    let run = folder.xbwt(&["phylo", "mrca", "i", "Pinnipedia"]);
    assert_eq!(
        run.stdout(),
        "(Phoca_vitulina,Odobenus_rosmarus)Pinnipedia;\n"
    );
    assert!(run.stderr().contains("--structure-only"));
    let run = folder.xbwt(&["phylo", "distance", "i", "Felidae", "Canidae"]);
    run.fails_with("--structure-only");
}
