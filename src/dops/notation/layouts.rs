//! The grammar by which values are printed. It has the metalanguage's layouts, which serve every type,
//! and then the spec's notations.

use rustc_hash::FxHashMap;

use crate::dops::spec::Spec;
use crate::dops::types::Type;
use crate::notation::{Grammar, Hole, Item, Production, Sort, SortInfo};

pub(super) struct Layouts {
    pub grammar: Grammar,
    /// The production of each type's first notation.
    firsts: FxHashMap<Type, usize>,
}

/// The sort of every type that has no notation. Each layout of the metalanguage has a sort of its own.
pub(super) const ANY: Sort = 0;

pub(super) const BRACKETED: usize = 0;
pub(super) const JOINED: usize = 1;
pub(super) const SPACED: usize = 2;
pub(super) const INJECTED: usize = 3;
const FIXED: [&str; 4] = ["(_)", "__", "_ _", "_ _)"];

/// How many fields one production holds. The rest of a wider tuple stands as its last.
pub(super) const WIDEST: usize = 8;

pub(super) fn of_fields(count: usize, has_braces: bool) -> usize {
    FIXED.len() + 2 * count + usize::from(has_braces)
}

impl Layouts {
    pub(super) fn of(spec: &Spec) -> Layouts {
        let fields = (0..=WIDEST).map(|count| vec!["_"; count].join(", "));
        let tuples = fields.flat_map(|fields| [fields.clone(), format!("{{{fields}}}")]);
        let mut productions: Vec<Production> =
            FIXED.map(String::from).into_iter().chain(tuples).zip(1..).map(plain).collect();
        let notated: Vec<_> = spec.types.all_data().filter(|data| !spec.notations.forms(data.ty).is_empty()).collect();
        let sorts: FxHashMap<Type, Sort> = notated.iter().map(|data| data.ty).zip(productions.len() + 1..).collect();
        let sort_of = |ty: Type| sorts.get(&ty).copied().unwrap_or(ANY);
        let unlettered = vec![None; productions.len() + 1];
        let mut firsts = FxHashMap::default();
        for data in &notated {
            firsts.insert(data.ty, productions.len());
            productions.extend(spec.notations.forms(data.ty).iter().map(|form| {
                let items = form.template.items.iter().map(|item| item.shared(sort_of)).collect();
                Production { sort: sort_of(data.ty), items, level: form.level, is_open: false }
            }));
        }
        let letters = notated.iter().map(|data| data.name.chars().flat_map(char::to_lowercase).next());
        let sorts = unlettered.into_iter().chain(letters).map(|letter| SortInfo { has_brackets: true, letter });
        Layouts { grammar: Grammar::new(sorts.collect(), productions), firsts }
    }

    pub(super) fn of_form(&self, ty: Type, index: usize) -> usize {
        self.firsts[&ty] + index
    }
}

fn plain((template, sort): (String, Sort)) -> Production {
    let item = |sign| match sign {
        '_' => Item::Hole(Hole::any(ANY)),
        ' ' => Item::Space,
        _ => Item::Token(sign.into()),
    };
    Production::closed(sort, template.chars().map(item).collect())
}
