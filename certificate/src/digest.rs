//! Hashes of the content of terms, which are the same in every process and every release.

use ebrust_kernel::{Hypotheses, Hypothesis, Kind, Sequent, Term, Type};
use rustc_hash::FxHashMap;

use crate::by_address::ByAddress;

/// Half of a BLAKE3 hash. The cache stores one for each hypothesis of a proof.
pub type Digest = [u8; 16];

/// Hashes a sequence of fields so that no two sequences have the same bytes.
#[derive(Clone, Default)]
pub struct Fields(Vec<u8>);

impl Fields {
    pub fn add(&mut self, field: impl AsRef<[u8]>) -> &mut Fields {
        let field = field.as_ref();
        self.0.extend((field.len() as u64).to_le_bytes());
        self.0.extend(field);
        self
    }

    pub fn digest(&self) -> Digest {
        let hash = blake3::hash(&self.0);
        std::array::from_fn(|index| hash.as_bytes()[index])
    }

    fn ty(&mut self, ty: &Type) -> &mut Fields {
        match ty {
            Type::Pred => self.add("pred"),
            Type::Int => self.add("int"),
            Type::Bool => self.add("bool"),
            Type::Given(name) => self.add("given").add(&**name),
            Type::Set(member) => self.add("set").ty(member),
            Type::Pair(left, right) => self.add("pair").ty(left).ty(right),
        }
    }
}

/// Merkle hashes, each worked out once however many sequents share the term.
#[derive(Default)]
pub struct Digests {
    terms: ByAddress<Digest>,
    /// Of each list of hypotheses, by the address of its last one.
    lists: FxHashMap<usize, Digest>,
    /// These lists are held, so that no other hypothesis can come to have one of those addresses.
    held: Vec<Hypotheses>,
}

impl Digests {
    pub fn of_sequent(&mut self, sequent: &Sequent) -> Digest {
        Fields::default()
            .add(self.of_list(&sequent.hypotheses))
            .add(self.of(&sequent.goal))
            .digest()
    }

    /// Of the origins and the predicates, in their order.
    pub fn of_list(&mut self, list: &Hypotheses) -> Digest {
        let address = |hypothesis: &Hypothesis| std::ptr::from_ref(hypothesis).addr();
        let (mut digest, mut new) = (Digest::default(), Vec::new());
        for hypothesis in list.backwards() {
            if let Some(known) = self.lists.get(&address(hypothesis)) {
                digest = *known;
                break;
            }
            new.push(hypothesis);
        }
        self.held.extend((!new.is_empty()).then(|| list.clone()));
        for hypothesis in new.into_iter().rev() {
            let predicate = self.of(&hypothesis.predicate);
            digest = Fields::default().add(digest).add(&*hypothesis.origin).add(predicate).digest();
            self.lists.insert(address(hypothesis), digest);
        }
        digest
    }

    pub fn of(&mut self, term: &Term) -> Digest {
        if let Some(digest) = self.terms.get(term) {
            return digest;
        }
        let mut fields = Fields::default();
        fields.ty(term.ty());
        match term.kind() {
            Kind::Int(value) => fields.add("int").add(value.to_string()),
            Kind::Free(name) => fields.add("free").add(&**name),
            Kind::Bound(index) => fields.add("bound").add((*index as u64).to_le_bytes()),
            Kind::App(op, _) => fields.add("app").add(op.ascii()),
            Kind::Bind(binder, decls, _) => {
                fields.add("bind").add(format!("{binder:?} {}", decls.len()));
                // Names count because a stored verdict may quote them.
                decls.iter().fold(&mut fields, |all, decl| all.add(&*decl.name).ty(&decl.ty))
            }
        };
        for child in term.children() {
            fields.add(self.of(child));
        }
        self.terms.insert(term, fields.digest())
    }
}
