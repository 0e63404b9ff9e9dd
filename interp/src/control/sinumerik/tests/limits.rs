use super::super::data::MAX_STRING_LENGTH;
use super::super::flow::sequencer::MAX_CALL_DEPTH;
use super::super::program::MAX_NESTING;
use super::*;
use crate::control::{Program, run as run_program};

#[test]
fn an_endless_loop_is_named_with_its_line() {
    assert_raises("F100 / AA: X=IC(1) / R1=5 / GOTOB AA", "endless-loop", 2, "nothing leads out");
    assert_raises("F100 / LOOP / X=IC(1) / ENDLOOP", "endless-loop", 2, "nothing leads out");
    assert_raises("R1=0 F100 / WHILE R1<1 / X=IC(1) / ENDWHILE", "endless-loop", 2, "ever changes");
}

#[test]
fn a_loop_that_keeps_counting_ends_at_the_limit() {
    // The array makes each pass costly, so that the limit comes soon.
    let text = "R1=0 / WHILE R1>=0 / R1=R1+1 / BIG / ENDWHILE / M30 / PROC BIG / DEF REAL AA[500000] / RET";
    assert_eq!(run(text).codes(), [("endless-loop", 2)]);
}

#[test]
fn a_loop_by_design_is_timed_once_and_a_wait_is_left() {
    for text in
        ["AA: X=IC(1) / X2 / M0 / GOTOB AA", "AA: X=IC(1) / X2 / /GOTOB AA", "X1 / X2 / GOTOS"]
    {
        let ran = clean(text);
        assert!(ran.assumes("one pass is timed") && ran.travels().count() == 2, "{text}");
    }
    let in_callees = "AA: PART / UNLOAD / GOTOB AA / PROC PART / X1 / RET / PROC UNLOAD / M0 / RET";
    assert!(run(&format!("F100 / {in_callees}")).assumes("one pass is timed"));
    assert!(clean("WHILE $A_IN[1]==0 / ENDWHILE").assumes("waits for a signal"));
}

#[test]
fn a_loop_that_ends_is_not_called_endless() {
    let by_macro =
        "DEFINE DONE AS IF R1>2 GOTOF OUT // R1=0 / AA: R1=R1+1 / DONE / GOTOB AA / OUT: X=R1";
    assert_eq!(xs(by_macro), [3.0]);
    // Routines made of jumps: there and back across the whole text, many times.
    let each = |text: &str| -> String {
        (0..1000).map(|number| text.replace('#', &number.to_string())).collect()
    };
    let mut bench = Bench::new();
    bench.settings.repeat_limit = Some(1_000_000);
    let (calls, routines) = (each("GOTOF DO# / BACK#: / "), each("DO#: X=IC(1) / GOTOB BACK# / "));
    assert_near(clean_on(&bench, &format!("{calls}M30 / {routines}")).feed_length(), 1000.0);
}

#[test]
fn each_limit_gives_a_finding() {
    let nested = |depth| format!("{}{}", "IF TRUE / ".repeat(depth), "ENDIF / ".repeat(depth));
    clean(&nested(MAX_NESTING));
    assert_raises(&nested(MAX_NESTING + 1), "limit", MAX_NESTING as u32 + 1, "nest more than");
    let recursion = |depth| {
        format!("R1=0 / DOWN / M30 / PROC DOWN / R1=R1+1 / IF R1<{depth} / DOWN / ENDIF / RET")
    };
    clean(&recursion(MAX_CALL_DEPTH));
    assert_raises(&recursion(MAX_CALL_DEPTH + 1), "alarm", 7, "14012");
    assert_raises(&format!("R1={}1{}", "(".repeat(100), ")".repeat(100)), "limit", 1, "nested");
    let sections: String =
        (0..=MAX_CALL_DEPTH).map(|at| format!("AA{at}: REPEATB AA{} / ", at + 1)).collect();
    let last = MAX_CALL_DEPTH as u32 + 1;
    assert_raises(&format!("{sections}AA{last}:"), "alarm", last, "14012");
    assert_raises(&format!("{}=1", "A".repeat(65)), "limit", 1, "a name is longer");
    assert_raises(&format!("$A_OUT[\"{}\"]=1", "a".repeat(200)), "limit", 1, "its indices");
    assert_raises("R32535=1", "alarm", 1, "no R32535");
    assert_raises("DEF REAL AA[1000,1001]", "limit", 1, "1000000 numbers");
    let half = "a".repeat(MAX_STRING_LENGTH / 2 + 1);
    assert_raises(&format!("MSG(\"{half}\"<<\"{half}\")"), "limit", 1, "a string is longer");
    assert_raises(
        &format!("DEFINE BIG AS {} / BIG BIG BIG", "M8 ".repeat(600)),
        "limit",
        2,
        "longer than",
    );
    assert_raises("F9 / POCKET4(1,0,1,-50,50,0,0,0.0001,0,0,9,9,0,11)", "limit", 2, "100000 moves");
    assert_raises("HOLES1(0,0,0,0,1,100001)", "limit", 1, "100000 positions");
    assert_raises("R1=0 / AA: / REPEAT AA P=10000", "alarm", 3, "9999");
    assert_raises(
        "DEF INT II / FOR II=0 TO 100000 / $A_DBB[II]=1 / ENDFOR",
        "limit",
        3,
        "system variables",
    );
    let contour = "CYCLE72(\"SIDE\",5,0,1,-4) / M30 / PROC SIDE / G1 X0 Y0 / AA: X=IC(1) / REPEAT AA P=999 / REPEAT AA P=100 / RET";
    assert_raises(contour, "limit", 5, "100000 elements");
    let spline = run(&format!(
        "G91 F9 BSPLINE / {}",
        "X1 PL=0 / X1 PL=1 / ".to_owned() + &"X1 PL=0 / ".repeat(100_000)
    ));
    assert_eq!(spline.codes().iter().map(|(code, _)| *code).collect::<Vec<_>>(), ["limit"]);
}

#[test]
fn the_longest_expression_fits_the_stack_at_the_deepest_call() {
    let sum = format!("R2=1{}", "+1".repeat(1000));
    clean(&format!(
        "R1=0 / DOWN / M30 / PROC DOWN / R1=R1+1 / IF R1<{MAX_CALL_DEPTH} / DOWN / ENDIF / {sum} / RET"
    ));
}

#[test]
fn no_mix_of_words_panics_or_gives_an_infinite_move() {
    const WORDS: &str = "G0 G1 G2 G3 CIP CT G41 G42 G40 G91 G90 G18 G17 G55 G500 SUPA G95 G93 G70 G4 G33 G331 G111 \
        G247 G148 G75 G58 KONT ASPLINE BSPLINE CSPLINE ETAN BTAN TRANS AROT SCALE AMIRROR MCALL AA: ENDIF ELSE M6 M3 \
        T1 STOPRE G291 G290 RET GOTOF~AA REPEAT~AA IF~# X=# Y=# Z=# X=# Y=# X=IC(#) C=DC(#) I=# J=# K=# I1=# CR=# \
        AR=# AP=# RP=# ANG=# RND=# CHF=# RNDM=# OFFN=# TURN=2 F=# S=# FB=# PW=# PL=# SD=2 DISR=# RPL=# R1=# CTOL=# \
        DEF~REAL~QQ[#] QQ[#]=REP(#) $P_UIFR[#]=CROT(Z,#) $P_PFRAME[X,SC]=# MSG(SUBSTR(\"é\"<<#,#,#))";
    const CYCLES: &str = "CYCLE81 CYCLE83 CYCLE84 CYCLE840 CYCLE86 CYCLE90 HOLES2 CYCLE801 CYCLE802 POCKET1 POCKET2 \
        POCKET3 POCKET4 SLOT1 SLOT2 LONGHOLE CYCLE899 CYCLE61 CYCLE71 CYCLE72 CYCLE800 CYCLE832";
    const VALUES: &str = "0 0 1 1 2 3 5 -1 -4 0.5 11 21 32 90 1EX-9 1EX300 R1 $AA_IW[X]";
    let [words, cycles, values] =
        [WORDS, CYCLES, VALUES].map(|list| list.split_whitespace().collect::<Vec<_>>());
    let (mut random, bench) = (fastrand::Rng::with_seed(4), Bench::new());
    for _ in 0..3000 {
        let mut text = String::from("F100 S100 M3\n");
        for _ in 0..12 {
            let line = match random.u8(..8) {
                0 => format!(
                    "{}(9,0,1,-3,{})",
                    random.choice(&cycles).unwrap(),
                    "#,".repeat(random.usize(..28))
                ),
                count => (0..count % 4)
                    .map(|_| random.choice(&words).unwrap().replace('~', " ") + " ")
                    .collect(),
            };
            let mut parts = line.split('#');
            text.extend(parts.next());
            parts.for_each(|part| text.extend([random.choice(&values).unwrap(), part]));
            text.push('\n');
        }
        let program = Program::from_bytes("a.mpf", text.clone().into(), None).unwrap();
        run_program(&program, &bench.machine, &bench.settings, &Default::default(), &mut |step| {
            assert!((step.to.coords.sum() + step.travel() + step.speed).is_finite(), "{text}");
        });
    }
}

#[test]
fn all_that_is_indexed_shares_one_limit() {
    // These leave room for 20,000 block numbers, or 1,000 of the others.
    let nearly_full = format!("IF TRUE\nENDIF\nGOTOF N9\n{}N9\n", "LOOP\n".repeat(998_998));
    let stops = |text: String| {
        let codes = run(&format!("{nearly_full}{text}M30")).codes();
        assert!(matches!(codes[..], [] | [("limit", _)]), "{codes:?}");
        !codes.is_empty()
    };
    let names: String = (0..1000).map(|at| format!("AA{at}:\n")).collect();
    let declared = names.replace("AA", "DEFINE AA").replace(':', " AS M8");
    assert!(!stops("N1\n".repeat(19_000)));
    assert!(stops("N1\n".repeat(20_000)));
    assert!(stops(format!("GOTOF ZZ\n{names}ZZ:\n")));
    assert!(stops(declared));
    assert!(stops(format!("M30\n{}", "%_N_SUB_SPF\n".repeat(1000))));
}
