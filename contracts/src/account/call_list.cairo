//! The calls that the policy lists. Finding one costs the same however long the list is.

#[starknet::component]
pub mod CallListComponent {
    use starknet::ContractAddress;
    use starknet::account::Call;
    use starknet::storage::{
        Map, StorageMapReadAccess, StorageMapWriteAccess, StoragePointerReadAccess,
        StoragePointerWriteAccess
    };
    use super::super::types::{ListedCall, Pin, add_once};
    use super::super::{errors, stored};

    /// The entries follow this slot, each as a header and then the serialised `ListedCall`.
    const ENTRIES: felt252 = selector!("call_list_entries");
    /// The length of an entry whose three lists are empty.
    const BARE_FELTS: u32 = 5;
    const TWO_16: NonZero<u128> = 0x10000;

    #[storage]
    pub struct Storage {
        /// Where the next entry would start: 1 for an empty list, and zero for no list.
        call_list_end: felt252,
        /// By contract and selector, where their last entry starts. Zero when they have none. Above
        /// 16 bits is a 1 if that is their only entry and it pins and takes nothing, as a swap's.
        call_list_last: Map<(ContractAddress, felt252), felt252>,
    }

    #[event]
    #[derive(Drop, starknet::Event)]
    pub enum Event {}

    #[generate_trait]
    pub impl InternalImpl<
        TContractState, +HasComponent<TContractState>
    > of InternalTrait<TContractState> {
        fn is_on(self: @ComponentState<TContractState>) -> bool {
            self.call_list_end.read() != 0
        }

        /// Requires that an entry allows the call, and adds what every such entry takes.
        fn require(
            self: @ComponentState<TContractState>,
            call: @Call,
            account: ContractAddress,
            ref takes: Array<felt252>,
        ) {
            let (is_bare, mut start) = split(self.call_list_last.read((*call.to, *call.selector)));
            if is_bare != 0 {
                return;
            }
            errors::require_call(start != 0, errors::NOT_LISTED, call);
            let calldata = *call.calldata;
            let mut allowed = false;
            while start != 0 {
                let (previous, end) = header(start);
                // The header, the contract and the selector need no reading.
                let mut felts = stored::read(ENTRIES + start + 3, ENTRIES + end);
                let self_at: Span<u32> = Serde::deserialize(ref felts).unwrap();
                let pins: Span<Pin> = Serde::deserialize(ref felts).unwrap();
                if names_account(calldata, self_at, account.into()) && has_pins(calldata, pins) {
                    allowed = true;
                    let _count = felts.pop_front();
                    for token in felts {
                        add_once(ref takes, *token);
                    };
                }
                start = previous;
            };
            errors::require_call(allowed, errors::WRONG_ARGUMENT, call);
        }

        /// Without the entries that were removed.
        fn get(self: @ComponentState<TContractState>) -> Span<ListedCall> {
            let mut calls = array![];
            let last = self.call_list_end.read();
            let mut start = 1;
            while last != 0 && start != last {
                let (_, end) = header(start);
                let mut felts = stored::read(ENTRIES + start + 1, ENTRIES + end);
                let call: ListedCall = Serde::deserialize(ref felts).unwrap();
                if self.call_list_last.read((call.contract, call.selector)) != 0 {
                    calls.append(call);
                }
                start = end;
            };
            calls.span()
        }

        fn set(ref self: ComponentState<TContractState>, is_on: bool, calls: Span<ListedCall>) {
            let old = self.get();
            for call in old {
                self.call_list_last.write((*call.contract, *call.selector), 0);
            };
            let mut start = 1;
            for call in calls {
                let key = (*call.contract, *call.selector);
                let mut felts = array![];
                call.serialize(ref felts);
                let end = start + 1 + felts.len().into();
                let (_, previous) = split(self.call_list_last.read(key));
                stored::write(ENTRIES + start, array![previous * 0x10000 + end].span());
                stored::write(ENTRIES + start + 1, felts.span());
                let is_bare = previous == 0 && felts.len() == BARE_FELTS;
                self.call_list_last.write(key, is_bare.into() * 0x10000 + start);
                start = end;
            };
            self.call_list_end.write(start * is_on.into());
        }

        /// Removes every entry of this entry point.
        fn remove(
            ref self: ComponentState<TContractState>, contract: ContractAddress, selector: felt252
        ) {
            assert(self.call_list_last.read((contract, selector)) != 0, errors::NO_LISTED_CALL);
            self.call_list_last.write((contract, selector), 0);
        }
    }

    /// Where the entry point's previous entry starts, or zero, and where this one ends.
    fn header(start: felt252) -> (felt252, felt252) {
        split(stored::read_one(ENTRIES + start))
    }

    #[inline(never)]
    fn split(word: felt252) -> (felt252, felt252) {
        let (high, low) = DivRem::div_rem(word.try_into().unwrap(), TWO_16);
        (high.into(), low.into())
    }

    fn names_account(calldata: Span<felt252>, mut offsets: Span<u32>, account: felt252) -> bool {
        match offsets.pop_front() {
            Option::Some(offset) => holds(calldata, *offset, account)
                && names_account(calldata, offsets, account),
            Option::None => true,
        }
    }

    fn has_pins(calldata: Span<felt252>, mut pins: Span<Pin>) -> bool {
        match pins.pop_front() {
            Option::Some(pin) => holds(calldata, *pin.offset, *pin.value)
                && has_pins(calldata, pins),
            Option::None => true,
        }
    }

    fn holds(calldata: Span<felt252>, offset: u32, value: felt252) -> bool {
        match calldata.get(offset) {
            Option::Some(found) => *found.unbox() == value,
            Option::None => false,
        }
    }
}
