//! One slot for each party, which holds its proposal until it is completed, cancelled or void.

#[starknet::component]
pub mod ProposalsComponent {
    use core::cmp::max;
    use starknet::get_block_timestamp;
    use starknet::storage::{Map, StorageMapReadAccess, StorageMapWriteAccess};
    use super::super::status::StatusComponent::InternalTrait as StatusInternal;
    use super::super::status::StatusComponent;
    use super::super::types::{Change, Party, PartyTrait, Proposal};

    #[storage]
    pub struct Storage {
        /// By the party's name.
        proposals_slots: Map<felt252, Slot>,
        /// The serialised change, by the party's name and position.
        proposals_felts: Map<(felt252, u32), felt252>,
    }

    /// Both times are fixed when it is proposed, so a later period neither hastens nor revives it.
    #[derive(Copy, Drop, starknet::Store)]
    struct Slot {
        /// Zero in an empty slot.
        id: felt252,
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
    > of InternalTrait<TContractState> {
        /// The party's proposal of this epoch, expired or not.
        fn get(self: @ComponentState<TContractState>, party: Party) -> Option<Proposal> {
            let Slot { id, epoch: _, ready_at, expires_at, length } = self.slot(party)?;
            let name = party.name();
            let mut felts = array![];
            while felts.len() != length {
                felts.append(self.proposals_felts.read((name, felts.len())));
            };
            let mut felts = felts.span();
            let change = Serde::deserialize(ref felts).unwrap();
            Option::Some(Proposal { party, id, ready_at, expires_at, change })
        }

        fn pending_id(self: @ComponentState<TContractState>, party: Party) -> Option<felt252> {
            Option::Some(self.pending_slot(party)?.id)
        }

        fn all_pending(self: @ComponentState<TContractState>) -> Span<Proposal> {
            let mut proposals = array![];
            for party in array![Party::Owner, Party::Recovery, Party::Quorum] {
                if self.pending_slot(party).is_some() {
                    proposals.append(self.get(party).unwrap());
                }
            };
            proposals.span()
        }

        /// When the first pending escape is ready and the last one expires; zeros with none.
        fn escape_span(self: @ComponentState<TContractState>) -> (u64, u64) {
            let (mut first, mut last) = (0, 0);
            for party in array![Party::Owner, Party::Recovery, Party::Quorum] {
                if let Option::Some(slot) = self.pending_slot(party) {
                    if self.is_escape(party) {
                        if first == 0 || slot.ready_at < first {
                            first = slot.ready_at;
                        }
                        last = max(last, slot.expires_at);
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
            period: u64,
        ) {
            self.cancel(party);
            let name = party.name();
            let mut felts = array![];
            change.serialize(ref felts);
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
                self.emit(ChangeProposed { id, ready_at, change });
            }
        }

        /// Does nothing when the party has no pending proposal.
        fn cancel(ref self: ComponentState<TContractState>, party: Party) {
            if let Option::Some(slot) = self.pending_slot(party) {
                self.proposals_slots.write(party.name(), Slot { id: 0, ..slot });
                let canceled = Canceled { id: slot.id, party };
                if self.is_escape(party) {
                    self.emit(Event::EscapeCanceled(canceled));
                } else {
                    self.emit(Event::ChangeCanceled(canceled));
                }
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
    > of SlotsTrait<TContractState> {
        fn slot(self: @ComponentState<TContractState>, party: Party) -> Option<Slot> {
            let slot = self.proposals_slots.read(party.name());
            if slot.id != 0 && slot.epoch == get_dep_component!(self, Status).get().epoch {
                Option::Some(slot)
            } else {
                Option::None
            }
        }

        fn pending_slot(self: @ComponentState<TContractState>, party: Party) -> Option<Slot> {
            let slot = self.slot(party)?;
            if get_block_timestamp() < slot.expires_at {
                Option::Some(slot)
            } else {
                Option::None
            }
        }

        /// A serialised change begins with its variant's number, and `OwnerKey` is the first.
        fn is_escape(self: @ComponentState<TContractState>, party: Party) -> bool {
            self.proposals_felts.read((party.name(), 0)) == 0
        }
    }
}
