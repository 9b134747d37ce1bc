//! The passes that LLVM runs at each level, as `opt -passes` takes them.
//!
//! `-O1` and `-O3` are LLVM's own pipelines. `-O2` is LLVM's without the passes for what Ferrule
//! never generates (coroutines, OpenMP, calls of C that LLVM may rewrite, tail calls), and with
//! fewer rounds of cleaning up.

/// Cheap passes over the whole program. They bring functions near the size that the inliner will
/// see, and settle what a part of the program could not find out alone: constant arguments, calling
/// conventions, and what each function may touch.
pub(super) const PREPARE: &str =
    "function(simplifycfg,sroa,early-cse),ipsccp,globalopt,cgscc(function-attrs),deadargelim";

const COMBINE: &str = "instcombine<no-verify-fixpoint>";
const TIDY: &str = "simplifycfg<switch-range-to-icmp>";

/// For each function, once its callees are inlined.
#[rustfmt::skip]
const SIMPLIFY: &[&str] = &[
    "sroa", "early-cse<memssa>", "jump-threading", "correlated-propagation", TIDY, COMBINE,
    "aggressive-instcombine", "reassociate", "constraint-elimination",
    "loop-mssa(loop-instsimplify,loop-simplifycfg,licm<no-allowspeculation>,loop-rotate,licm,\
     simple-loop-unswitch)",
    TIDY, COMBINE,
    "loop(loop-idiom,indvars,loop-deletion,loop-unroll-full)",
    "sroa", "mldst-motion", "gvn", COMBINE, "jump-threading", "correlated-propagation", "adce",
    "memcpyopt", "dse", "loop-mssa(licm)",
    "simplifycfg<switch-range-to-icmp;hoist-common-insts;sink-common-insts>",
];

/// For each function that is left after inlining.
#[rustfmt::skip]
const FINISH: &[&str] = &[
    "loop(loop-rotate,loop-deletion)", "loop-vectorize", "infer-alignment", "loop-load-elim",
    COMBINE,
    "simplifycfg<forward-switch-cond;switch-range-to-icmp;switch-to-lookup;no-keep-loops;\
     hoist-common-insts;sink-common-insts>",
    "slp-vectorizer", "vector-combine", "loop-unroll<O2>", "sroa<preserve-cfg>", COMBINE,
    "loop-mssa(licm)", "loop-sink", "div-rem-pairs", TIDY,
];

/// The passes that follow [`PREPARE`], for a level from 1 to 3.
pub(super) fn optimize(level: u8) -> String {
    if level != 2 {
        return format!("default<O{level}>");
    }
    let (simplify, finish) = (SIMPLIFY.join(","), FINISH.join(","));
    format!(
        "require<globals-aa>,function(invalidate<aa>),require<profile-summary>,\
         cgscc(devirt<4>(inline,function-attrs<skip-non-recursive-function-attrs>,\
         function<eager-inv;no-rerun>({simplify}),function-attrs,\
         function(require<should-not-run-function-passes>))),\
         deadargelim,globalopt,globaldce,elim-avail-extern,recompute-globalsaa,\
         function<eager-inv>({finish}),globaldce,constmerge"
    )
}
