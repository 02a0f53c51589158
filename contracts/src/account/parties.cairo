//! The keys of the three parties, and the counting of their votes.

use super::errors;
use super::types::Party;

const MAX_GUARDIANS: u32 = 16;

/// Who signed an action.
#[derive(Copy, Drop)]
pub struct Tally {
    pub hash: felt252,
    pub owner: bool,
    /// After a rotation the owner key counts only beside someone else.
    pub owner_displaced: bool,
    pub recovery: bool,
    pub guardians: u32,
    pub quorum: bool,
}

#[generate_trait]
pub impl TallyImpl of TallyTrait {
    fn has_two_parties(self: Tally) -> bool {
        (self.owner && self.recovery) || (self.quorum && (self.owner || self.recovery))
    }

    fn require_two_parties(self: Tally) {
        assert(self.has_two_parties(), errors::NEEDS_TWO_PARTIES);
    }

    /// Requires that `party` signed, and may act alone.
    fn require(self: Tally, party: Party) {
        match party {
            Party::Owner => {
                assert(self.owner, errors::NEEDS_OWNER);
                assert(!self.owner_displaced, errors::OWNER_DISPLACED);
            },
            Party::Recovery => assert(self.recovery, errors::NEEDS_RECOVERY),
            Party::Quorum => assert(self.quorum, errors::NEEDS_QUORUM),
        }
    }

    /// The owner key alone must not stop the quorum's escape: it may be the key that was stolen.
    fn can_cancel(self: Tally, proposer: Party) -> bool {
        let owner = match proposer {
            Party::Quorum => self.owner && self.guardians > 0,
            _ => self.owner && !self.owner_displaced,
        };
        owner || self.recovery || self.quorum
    }
}

#[starknet::component]
pub mod PartiesComponent {
    use core::ec::EcPointTrait;
    use core::ecdsa::check_ecdsa_signature;
    use starknet::get_block_timestamp;
    use starknet::storage::{
        Map, StorageMapReadAccess, StorageMapWriteAccess, StoragePointerReadAccess,
        StoragePointerWriteAccess
    };
    use super::super::errors;
    use super::super::hashing::{Action, seal};
    use super::super::status::StatusComponent::InternalTrait as StatusInternal;
    use super::super::status::StatusComponent;
    use super::super::types::{Authorization, Guardians, contains};
    use super::{MAX_GUARDIANS, Tally};

    #[storage]
    pub struct Storage {
        parties_owner: felt252,
        parties_recovery: felt252,
        /// The owner key, or after a rotation the recovery key.
        parties_signer: felt252,
        parties_quorum: u32,
        parties_guardian_count: u32,
        parties_guardians: Map<u32, felt252>,
        parties_used: Map<felt252, bool>,
        /// When a key other than a displaced owner key last signed an action or an outside
        /// execution. Zero after a rotation that the first class made, until one does.
        parties_last_active: u64,
    }

    #[event]
    #[derive(Drop, starknet::Event)]
    pub enum Event {
        Authorized: Authorized,
    }

    /// Precedes the events of every signed action, and names each key that signed it.
    #[derive(Drop, starknet::Event)]
    pub struct Authorized {
        #[key]
        pub hash: felt252,
        pub signers: Span<felt252>,
    }

    #[generate_trait]
    pub impl InternalImpl<
        TContractState,
        +HasComponent<TContractState>,
        +Drop<TContractState>,
        impl Status: StatusComponent::HasComponent<TContractState>,
    > of InternalTrait<TContractState> {
        fn initialize(
            ref self: ComponentState<TContractState>,
            owner: felt252,
            recovery: felt252,
            guardians: Guardians,
        ) {
            self.check_owner(owner);
            self.set_owner(owner);
            self.check_recovery(recovery);
            self.set_recovery(recovery);
            self.check_guardians(guardians);
            self.set_guardians(guardians);
        }

        fn owner(self: @ComponentState<TContractState>) -> felt252 {
            self.parties_owner.read()
        }

        fn recovery(self: @ComponentState<TContractState>) -> felt252 {
            self.parties_recovery.read()
        }

        fn signer(self: @ComponentState<TContractState>) -> felt252 {
            self.parties_signer.read()
        }

        fn is_rotated(self: @ComponentState<TContractState>) -> bool {
            self.signer() != self.owner()
        }

        fn guardians(self: @ComponentState<TContractState>) -> Guardians {
            let count = self.parties_guardian_count.read();
            let mut keys = array![];
            while keys.len() != count {
                keys.append(self.parties_guardians.read(keys.len()));
            };
            Guardians { quorum: self.parties_quorum.read(), keys: keys.span() }
        }

        fn is_used(self: @ComponentState<TContractState>, hash: felt252) -> bool {
            self.parties_used.read(hash)
        }

        /// Whether `signature` is the signer's `[r, s]` on `hash`.
        fn signer_signed(
            self: @ComponentState<TContractState>, hash: felt252, signature: Span<felt252>
        ) -> bool {
            signed(self.signer(), hash, signature)
        }

        fn recovery_signed(
            self: @ComponentState<TContractState>, hash: felt252, signature: Span<felt252>
        ) -> bool {
            signed(self.recovery(), hash, signature)
        }

        fn last_active(self: @ComponentState<TContractState>) -> u64 {
            self.parties_last_active.read()
        }

        /// To be called when the recovery key or a guardian acts.
        fn note_activity(ref self: ComponentState<TContractState>) {
            if self.is_rotated() {
                self.parties_last_active.write(get_block_timestamp());
            }
        }

        /// Counts the votes, and spends the message so that it works once.
        fn authorize(
            ref self: ComponentState<TContractState>, action: Action, authorization: Authorization
        ) -> Tally {
            let tally = match self.count(action, authorization) {
                Result::Ok(tally) => tally,
                Result::Err(error) => core::panic_with_felt252(error),
            };
            assert(!self.is_used(tally.hash), errors::VOTE_USED);
            self.parties_used.write(tally.hash, true);
            if tally.recovery || tally.guardians != 0 {
                self.note_activity();
            }

            let mut signers = array![];
            let votes = authorization.votes;
            for vote in votes {
                signers.append(*vote.key);
            };
            self.emit(Authorized { hash: tally.hash, signers: signers.span() });
            tally
        }

        /// Keys must ascend strictly, so no key counts twice, whatever its signature looks like.
        fn count(
            self: @ComponentState<TContractState>, action: Action, authorization: Authorization
        ) -> Result<Tally, felt252> {
            if get_block_timestamp() > authorization.expiry {
                return Result::Err(errors::VOTE_EXPIRED);
            }
            let hash = seal(action, get_dep_component!(self, Status).get().epoch, authorization);
            let (owner_key, recovery_key) = (self.owner(), self.recovery());
            let members = self.guardians();
            // The storage of an account that was upgraded to this class from a foreign one.
            if members.quorum == 0 {
                return Result::Err(errors::NO_PARTIES);
            }
            let owner_displaced = self.is_rotated();

            let (mut owner, mut recovery, mut guardians) = (false, false, 0_u32);
            let mut previous: u256 = 0;
            let mut votes = authorization.votes;
            loop {
                let vote = match votes.pop_front() {
                    Option::Some(vote) => *vote,
                    Option::None => {
                        let quorum = guardians >= members.quorum;
                        break Result::Ok(
                            Tally { hash, owner, owner_displaced, recovery, guardians, quorum }
                        );
                    },
                };
                // This also refuses the key zero, which stands for "no recovery key".
                if vote.key.into() <= previous {
                    break Result::Err(errors::VOTES_UNSORTED);
                }
                previous = vote.key.into();

                if vote.key == owner_key {
                    owner = true;
                } else if vote.key == recovery_key {
                    recovery = true;
                } else if contains(members.keys, vote.key) {
                    guardians += 1;
                } else {
                    break Result::Err(errors::UNKNOWN_KEY);
                }
                if !check_ecdsa_signature(hash, vote.key, vote.r, vote.s) {
                    break Result::Err(errors::BAD_VOTE);
                }
            }
        }

        /// The present owner key passes: setting it again undoes a rotation.
        fn check_owner(self: @ComponentState<TContractState>, key: felt252) {
            self.check_key(key, self.recovery());
        }

        fn check_recovery(self: @ComponentState<TContractState>, key: felt252) {
            if key == 0 {
                assert(!self.is_rotated(), errors::RECOVERY_IS_SIGNER);
            } else {
                self.check_key(key, self.owner());
            }
        }

        fn check_key(self: @ComponentState<TContractState>, key: felt252, other: felt252) {
            assert(is_public_key(key), errors::BAD_KEY);
            assert(key != other && !contains(self.guardians().keys, key), errors::KEY_IN_USE);
        }

        fn check_guardians(self: @ComponentState<TContractState>, guardians: Guardians) {
            let Guardians { quorum, keys } = guardians;
            assert(keys.len() <= MAX_GUARDIANS, errors::TOO_MANY);
            assert(1 <= quorum && quorum <= keys.len(), errors::BAD_QUORUM);
            let (owner, recovery) = (self.owner(), self.recovery());
            let mut previous: u256 = 0;
            for key in keys {
                assert(is_public_key(*key), errors::BAD_KEY);
                assert((*key).into() > previous, errors::GUARDIANS_UNSORTED);
                assert(*key != owner && *key != recovery, errors::KEY_IN_USE);
                previous = (*key).into();
            };
        }

        fn set_owner(ref self: ComponentState<TContractState>, key: felt252) {
            self.parties_owner.write(key);
            self.parties_signer.write(key);
        }

        fn set_recovery(ref self: ComponentState<TContractState>, key: felt252) {
            if self.is_rotated() {
                self.parties_signer.write(key);
            }
            self.parties_recovery.write(key);
        }

        fn set_guardians(ref self: ComponentState<TContractState>, guardians: Guardians) {
            let Guardians { quorum, keys } = guardians;
            let mut count = 0;
            for key in keys {
                self.parties_guardians.write(count, *key);
                count += 1;
            };
            self.parties_guardian_count.write(count);
            self.parties_quorum.write(quorum);
        }

        fn rotate(ref self: ComponentState<TContractState>) {
            let recovery = self.recovery();
            assert(recovery != 0, errors::NO_RECOVERY_KEY);
            assert(!self.is_rotated(), errors::ALREADY_ROTATED);
            self.parties_signer.write(recovery);
            self.note_activity();
        }
    }

    /// The key zero stands for none, and signs nothing.
    fn signed(key: felt252, hash: felt252, signature: Span<felt252>) -> bool {
        if key == 0 || signature.len() != 2 {
            return false;
        }
        check_ecdsa_signature(hash, key, *signature[0], *signature[1])
    }

    fn is_public_key(key: felt252) -> bool {
        key != 0 && EcPointTrait::new_from_x(key).is_some()
    }
}
