//! Ancestors, pruning and distances.

use proptest::prelude::*;
use xbwt::phylo::{Answers, Burnin, Phylogeny};
use xbwt::{BuildOptions, ErrorKind, NodeId};

use super::naive::{self, Tips};
use super::{caterpillar, index, seeded};

fn all<T>(answers: xbwt::Result<Answers<'_, T>>) -> Vec<T> {
    answers.unwrap().map(Result::unwrap).collect()
}

fn newick(phylogeny: &Phylogeny<'_>, node: NodeId) -> String {
    let mut out = Vec::new();
    phylogeny.write_clade(node, &mut out).unwrap();
    String::from_utf8(out).unwrap()
}

proptest! {
    #![proptest_config(seeded(96))]

    #[test]
    fn answers_follow_their_definitions(
        tree in naive::tree(12, 1),
        picks in prop::collection::vec(any::<prop::sample::Index>(), 2..6),
    ) {
        let index = index(&(tree.newick() + ";"));
        let phylogeny = Phylogeny::new(&index).unwrap();
        let tips = Vec::from_iter(tree.tips());
        let names: Vec<_> = picks.iter().map(|pick| pick.get(&tips).clone()).collect();
        let picked = Tips::from_iter(names.clone());

        let ancestor = all(phylogeny.mrca(&names, 0))[0];
        prop_assert_eq!(newick(&phylogeny, ancestor), tree.mrca(&picked).newick() + ";");

        for (answers, kept) in [
            (phylogeny.prune(&names), picked.clone()),
            (phylogeny.without(&names), &tree.tips() - &picked),
        ] {
            let want = tree.pruned(&kept).map(|pruned| pruned.newick() + ";");
            prop_assert_eq!(answers.ok().map(|answers| all(Ok(answers)).concat()), want);
        }

        let lengths = tree.lengths_between(&names[..2].iter().cloned().collect());
        let answers = phylogeny.distance(&names[0], &names[1]);
        if !lengths.is_empty() && lengths.iter().all(Option::is_none) {
            prop_assert!(answers.is_err());
        } else {
            let warns = !answers.as_ref().unwrap().warnings().is_empty();
            prop_assert_eq!(warns, lengths.contains(&None));
            prop_assert_eq!(all(answers), [f64::from(lengths.iter().flatten().sum::<u32>())]);
        }
    }
}

#[test]
fn a_clade_is_one_line_with_quotes_where_needed() {
    let index =
        index("(\n  old oak : 1.50 [a\nb],\n  bee's:[&x]2e0,\n  'a_b', \"k=v\"\n) '90' {7};");
    let phylogeny = Phylogeny::new(&index).unwrap();
    let want = "('old oak':1.50[a b],'bee''s':[&x]2e0,'a_b','k=v')90{7};";
    assert_eq!(newick(&phylogeny, NodeId::new(1)), want);
    for outside in [0, 6].map(NodeId::new) {
        assert!(phylogeny.write_clade(outside, Vec::new()).is_err());
    }
}

#[test]
fn kept_nodes_keep_their_text_and_sums_are_rounded() {
    let index = index("[&U][odd] ((a[&p]:0.1[&q],b:1)x[&gone]:0.2,[&s](c:1.0,d:2,e:3)75:4E0[&r]);");
    let pruned = all(Phylogeny::new(&index).unwrap().prune(&["a", "c", "d"]));
    assert_eq!(pruned, ["[&U] (a[&p]:0.3[&q],[&s](c:1.0,d:2)75:4E0[&r]);"]);
}

#[test]
fn an_inner_name_is_its_own_ancestor_and_stands_for_its_clade() {
    let index = index("(((a:1,b:1)x:2,c:3)y:1,d:4);");
    let phylogeny = Phylogeny::new(&index).unwrap();
    assert_eq!(all(phylogeny.mrca(&["x", "b"], 0)), [NodeId::new(3)]);
    assert_eq!(all(phylogeny.distance("y", "b")), [3.0]);
    assert_eq!(all(phylogeny.prune(&["x", "d"])), ["((a:1,b:1)x:3,d:4);"]);
    assert_eq!(all(phylogeny.without(&["x"])), ["(c:4,d:4);"]);
}

#[test]
fn climbing_stops_at_the_root_of_the_tree() {
    let index = index("((a,b),c);");
    let phylogeny = Phylogeny::new(&index).unwrap();
    for (up, node, warnings) in [(1, 2, 0), (2, 1, 0), (3, 1, 1), (u32::MAX, 1, 1)] {
        let answers = phylogeny.mrca(&["b"], up).unwrap();
        assert_eq!(answers.warnings().len(), warnings);
        assert_eq!(all(Ok(answers)), [NodeId::new(node)]);
    }
}

#[test]
fn trees_that_lack_a_name_are_skipped_and_counted() {
    let index = index("(a:1,b:1);(a:1,c:1);(b:2,a:2);(b:1,d:1);");
    let phylogeny = Phylogeny::new(&index).unwrap();
    let answers = phylogeny.distance("a", "b").unwrap();
    assert_eq!(
        answers.warnings(),
        ["skipped 2 of 4 trees for lacking a name (tree 2 lacks b)"]
    );
    assert_eq!(all(Ok(answers)), [2.0, 4.0]);
    assert_eq!(all(phylogeny.without(&["c"])).len(), 4);
    let error = phylogeny.distance("c", "d").unwrap_err();
    assert!(
        error.to_string().starts_with("no selected tree has all"),
        "{error}"
    );
}

#[test]
fn dropping_skips_only_the_trees_that_it_would_empty() {
    let index = index("((a,b)x,c);(a,(d,e)x);(c,d,a);");
    let phylogeny = Phylogeny::new(&index).unwrap();
    let answers = phylogeny.without(&["a", "x"]).unwrap();
    assert!(matches!(answers.warnings(), [only] if only.starts_with("skipped 1 of 3 trees")));
    assert_eq!(all(Ok(answers)), ["c;", "(c,d);"]);
    assert_eq!(all(phylogeny.without(&[""; 0]))[2], "(c,d,a);");
}

#[test]
fn edge_data_in_place_of_a_length_keeps_its_colon() {
    let index = index("((a:{0,2},b[x]:{1,2}):{0,1},c:,d:[y]);");
    let printed = newick(&Phylogeny::new(&index).unwrap(), NodeId::new(1));
    assert_eq!(printed, "((a:{0,2},b[x]:{1,2}):{0,1},c,d[y]);");
}

#[test]
fn an_ambiguous_name_matters_only_in_selected_trees() {
    let index = index("((k,m),k);(k,m);");
    let phylogeny = Phylogeny::new(&index).unwrap();
    let error = phylogeny.mrca(&["k", "m"], 0).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Request);
    assert!(error.to_string().ends_with("ids 3, 5"), "{error}");
    let later = phylogeny.burnin(Burnin::Trees(1)).unwrap();
    assert_eq!(all(later.mrca(&["k", "m"], 0)), [NodeId::new(6)]);
}

#[test]
fn a_structure_only_index_answers_without_lengths() {
    let source = "((a:1,'b c':1)80:2,d:3)top;".as_bytes();
    let index = BuildOptions::new()
        .structure_only(true)
        .build_from(source)
        .unwrap();
    let phylogeny = Phylogeny::new(&index).unwrap();
    assert_eq!(newick(&phylogeny, NodeId::new(1)), "((a,'b c'),d)top;");
    assert_eq!(all(phylogeny.prune(&["a", "d"])), ["(a,d)top;"]);
    assert_eq!(
        phylogeny.distance("a", "d").unwrap_err().kind(),
        ErrorKind::Request
    );
}

#[test]
fn near_and_far_tips_of_a_deep_tree_are_reached() {
    let index = index(&caterpillar(0..20_000));
    let phylogeny = Phylogeny::new(&index).unwrap();
    assert_eq!(all(phylogeny.distance("t0", "t19999")), [20_000.0]);
    assert_eq!(all(phylogeny.distance("t19990", "t19999")), [11.0]);
    assert_eq!(all(phylogeny.prune(&["t0", "t9"])), ["(t0:9,t9:1):19991;"]);
    assert_eq!(
        all(phylogeny.prune(&["t19990", "t19998"])),
        ["(t19990:9,t19998:1):2;"]
    );
}
