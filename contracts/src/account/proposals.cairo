//! One slot for each party, which holds its proposal until it is completed, cancelled or void.

#[starknet::component]
pub mod ProposalsComponent {
    use core::cmp::max;
    use starknet::get_block_timestamp;
    use starknet::storage::{Map, StorageMapReadAccess, StorageMapWriteAccess};
    use super::super::extension::{hash_extension, serialize_extension};
    use super::super::fees::FeesComponent::InternalTrait as FeesInternal;
    use super::super::fees::FeesComponent;
    use super::super::parties::PartiesComponent::InternalTrait as PartiesInternal;
    use super::super::parties::PartiesComponent;
    use super::super::policy::PolicyComponent::InternalTrait as PolicyInternal;
    use super::super::policy::PolicyComponent;
    use super::super::status::StatusComponent::InternalTrait as StatusInternal;
    use super::super::status::StatusComponent;
    use super::super::types::{Change, Extension, Party, PartyTrait, Proposal};

    /// The security periods for which all other keys must be idle before a displaced owner key
    /// may propose.
    const IDLE_PERIODS: u64 = 10;

    #[storage]
    pub struct Storage {
        /// By the party's name.
        proposals_slots: Map<felt252, Slot>,
        /// The serialised change and any extension, by the party's name and position.
        proposals_felts: Map<(felt252, u32), felt252>,
    }

    /// Both times are fixed when it is proposed, so a later period neither hastens nor revives it.
    #[derive(Copy, Drop, starknet::Store)]
    pub struct Slot {
        /// Zero in an empty slot.
        pub id: felt252,
        epoch: u64,
        ready_at: u64,
        expires_at: u64,
        length: u32,
    }

    #[event]
    #[derive(Drop, starknet::Event)]
    pub enum Event {
        SignerEscapeTriggered: SignerEscapeTriggered,
        EscapeCanceled: Canceled,
        ChangeProposed: ChangeProposed,
        ChangeCanceled: Canceled,
    }

    #[derive(Drop, starknet::Event)]
    pub struct SignerEscapeTriggered {
        #[key]
        pub id: felt252,
        pub party: Party,
        pub new_key: felt252,
        pub ready_at: u64,
    }

    #[derive(Drop, starknet::Event)]
    pub struct ChangeProposed {
        #[key]
        pub id: felt252,
        pub ready_at: u64,
        pub change: Change,
        /// See `hash_extension`.
        pub extension_hash: felt252,
    }

    #[derive(Drop, starknet::Event)]
    pub struct Canceled {
        #[key]
        pub id: felt252,
        pub party: Party,
    }

    #[generate_trait]
    pub impl InternalImpl<
        TContractState,
        +HasComponent<TContractState>,
        +Drop<TContractState>,
        impl Status: StatusComponent::HasComponent<TContractState>,
        impl Parties: PartiesComponent::HasComponent<TContractState>,
        impl Policies: PolicyComponent::HasComponent<TContractState>,
        impl Fees: FeesComponent::HasComponent<TContractState>,
    > of InternalTrait<TContractState> {
        /// The party's proposal of this epoch, expired or not, and the extension that it sets.
        fn get(
            self: @ComponentState<TContractState>, party: Party
        ) -> Option<(Proposal, Option<Extension>)> {
            let Slot { id, epoch: _, ready_at, expires_at, length } = self.slot(party)?;
            let name = party.name();
            let mut felts = array![];
            while felts.len() != length {
                felts.append(self.proposals_felts.read((name, felts.len())));
            };
            let mut felts = felts.span();
            let change = Serde::deserialize(ref felts).unwrap();
            let proposal = Proposal { party, id, ready_at, expires_at, change };
            Option::Some((proposal, Serde::deserialize(ref felts)))
        }

        /// When a displaced owner key may propose an owner key, if no other key acts before. Zero
        /// when the key is not displaced, or it is not known since when the others are idle.
        fn displaced_may_propose_at(self: @ComponentState<TContractState>) -> u64 {
            let parties = get_dep_component!(self, Parties);
            let last_active = parties.last_active();
            if last_active == 0 || !parties.is_rotated() {
                return 0;
            }
            max(last_active, get_dep_component!(self, Fees).last_charged())
                + IDLE_PERIODS * get_dep_component!(self, Policies).security_period()
        }

        fn pending(self: @ComponentState<TContractState>, party: Party) -> Option<Slot> {
            let slot = self.slot(party)?;
            if get_block_timestamp() < slot.expires_at {
                Option::Some(slot)
            } else {
                Option::None
            }
        }

        /// With the extension that the owner proposes, since no other party can.
        fn all_pending(
            self: @ComponentState<TContractState>
        ) -> (Span<Proposal>, Option<Extension>) {
            let mut proposals = array![];
            let mut proposed = Option::None;
            for party in array![Party::Owner, Party::Recovery, Party::Quorum] {
                if self.pending(party).is_some() {
                    let (proposal, extension) = self.get(party).unwrap();
                    proposals.append(proposal);
                    if party == Party::Owner {
                        proposed = extension;
                    }
                }
            };
            (proposals.span(), proposed)
        }

        /// When the first pending escape is ready and the last that holds a freeze expires;
        /// zeros with none. A displaced owner key's holds none.
        fn escape_span(self: @ComponentState<TContractState>) -> (u64, u64) {
            let (mut first, mut last) = (0, 0);
            for party in array![Party::Owner, Party::Recovery, Party::Quorum] {
                if let Option::Some(slot) = self.pending(party) {
                    if self.is_escape(party) {
                        if first == 0 || slot.ready_at < first {
                            first = slot.ready_at;
                        }
                        if !self.is_displaced(party) {
                            last = max(last, slot.expires_at);
                        }
                    }
                }
            };
            (first, last)
        }

        /// Replaces the party's own earlier proposal.
        fn put(
            ref self: ComponentState<TContractState>,
            party: Party,
            id: felt252,
            change: Change,
            extension: Option<Extension>,
            period: u64,
        ) {
            self.cancel(party);
            let name = party.name();
            let mut felts = array![];
            change.serialize(ref felts);
            if let Option::Some(extension) = extension {
                felts.append_span(serialize_extension(@extension));
            }
            let mut length = 0;
            for felt in felts {
                self.proposals_felts.write((name, length), felt);
                length += 1;
            };

            let epoch = get_dep_component!(@self, Status).get().epoch;
            let ready_at = get_block_timestamp() + period;
            let slot = Slot { id, epoch, ready_at, expires_at: ready_at + period, length };
            self.proposals_slots.write(name, slot);
            if let Change::OwnerKey(new_key) = change {
                self.emit(SignerEscapeTriggered { id, party, new_key, ready_at });
            } else {
                let extension_hash = hash_extension(extension);
                self.emit(ChangeProposed { id, ready_at, change, extension_hash });
            }
        }

        /// Does nothing when the party has no pending proposal.
        fn cancel(ref self: ComponentState<TContractState>, party: Party) {
            if let Option::Some(slot) = self.pending(party) {
                self.close(party, slot);
            }
        }

        fn close(ref self: ComponentState<TContractState>, party: Party, slot: Slot) {
            self.proposals_slots.write(party.name(), Slot { id: 0, ..slot });
            let canceled = Canceled { id: slot.id, party };
            if self.is_escape(party) {
                self.emit(Event::EscapeCanceled(canceled));
            } else {
                self.emit(Event::ChangeCanceled(canceled));
            }
        }
    }

    /// None of these reads a whole change, whose length would let a thief set a defence's gas.
    #[generate_trait]
    impl SlotsImpl<
        TContractState,
        +HasComponent<TContractState>,
        +Drop<TContractState>,
        impl Status: StatusComponent::HasComponent<TContractState>,
        impl Parties: PartiesComponent::HasComponent<TContractState>,
        impl Policies: PolicyComponent::HasComponent<TContractState>,
        impl Fees: FeesComponent::HasComponent<TContractState>,
    > of SlotsTrait<TContractState> {
        fn slot(self: @ComponentState<TContractState>, party: Party) -> Option<Slot> {
            let slot = self.proposals_slots.read(party.name());
            if slot.id == 0 || slot.epoch != get_dep_component!(self, Status).get().epoch {
                return Option::None;
            }
            // Whatever another key has done since moves that time past the proposal's own.
            if self.is_displaced(party) && self.displaced_may_propose_at() > slot.ready_at {
                return Option::None;
            }
            Option::Some(slot)
        }

        fn is_displaced(self: @ComponentState<TContractState>, party: Party) -> bool {
            party == Party::Owner && get_dep_component!(self, Parties).is_rotated()
        }

        /// A serialised change begins with its variant's number, and `OwnerKey` is the first.
        fn is_escape(self: @ComponentState<TContractState>, party: Party) -> bool {
            self.proposals_felts.read((party.name(), 0)) == 0
        }
    }
}
