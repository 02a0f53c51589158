using Guardian.Protocol.Accounts;
using Guardian.Protocol.Actions;
using Guardian.Starknet.Chain;
using Guardian.Starknet.Rpc;

namespace Guardian.Protocol.Contract;

/// <summary>A deployed account: its views, and the actions that need no votes. Ballots make the other calls.</summary>
internal sealed class AccountContract(RpcClient rpc, Address address)
{
    /// <summary>What the account panics with when a call would pass a cap.</summary>
    public const string OverCap = "Guardian: over the cap";

    /// <summary>What it panics with when asked about a token that has no cap.</summary>
    public const string NotGuarded = "Guardian: token is not guarded";

    public Address Address => address;

    /// <exception cref="FormatException">The contract's answer is not a Guardian account's.</exception>
    public async Task<AccountState> GetStateAsync(BlockId block = default, CancellationToken cancellation = default)
    {
        var chainId = await rpc.GetChainIdAsync(cancellation).ConfigureAwait(false);
        var r = await ReadAsync("get_state", [], block, cancellation).ConfigureAwait(false);
        var state = new AccountState(
            chainId,
            address,
            Now: r.Time(),
            Epoch: r.Number(),
            Owner: r.Key(),
            Recovery: r.Key(),
            Signer: r.Key(),
            r.Guardians(),
            r.Policy(),
            FrozenUntil: r.OptionalTime(),
            FeesSpent: r.U128(),
            r.List(r.Proposal)
        );
        return r.HasMore ? WithSecondClass(state, r) : state;
    }

    public async Task<Headroom> GetHeadroomAsync(
        Address token,
        BlockId block = default,
        CancellationToken cancellation = default
    )
    {
        var r = await ReadAsync("get_headroom", [token], block, cancellation).ConfigureAwait(false);
        return new(r.Address(), r.U256(), Cap: r.U128(), Spent: r.U128(), r.OptionalTime(), r.U128(), r.OptionalTime())
        {
            Total = r.HasMore && r.IsSome() ? new(Cap: r.U128(), Spent: r.U128(), r.OptionalTime(), r.U128()) : null,
        };
    }

    /// <summary>Whether the ballot with this hash has been carried out, whoever relayed it.</summary>
    public async Task<bool> IsUsedAsync(
        Felt ballotHash,
        BlockId block = default,
        CancellationToken cancellation = default
    ) => (await ReadAsync("is_action_used", [ballotHash], block, cancellation).ConfigureAwait(false)).Number(1) == 1;

    /// <summary>Whether an <see cref="OutsideExecution"/> may still use this nonce.</summary>
    public async Task<bool> IsOutsideNonceFreeAsync(
        Felt nonce,
        BlockId block = default,
        CancellationToken cancellation = default
    ) =>
        (
            await ReadAsync("is_valid_outside_execution_nonce", [nonce], block, cancellation).ConfigureAwait(false)
        ).Number(1) == 1;

    /// <summary>Carries out a party's proposal once its security period has passed.</summary>
    public Call Complete(Proposal proposal) =>
        Call.Of(
            address,
            proposal.Change is NewOwnerKey ? "escape_signer" : "complete_proposal",
            Calldata.Of(proposal.Party)
        );

    /// <summary>Sets a lasting allowance, or an open one of a guarded token, to zero, while the account is frozen.</summary>
    public Call Revoke(Address token, Address spender) => Call.Of(address, "revoke_allowance", token, spender);

    private static AccountState WithSecondClass(AccountState state, FeltReader r)
    {
        var policy = r.Extended(state.Policy);
        var proposed = r.IsSome() ? r.Extended(new([])) : null;
        return state with
        {
            IsSecondClass = true,
            Policy = policy,
            Proposals = [.. state.Proposals.Select(WithExtension)],
            LastingAllowances = r.List(() => new LastingAllowance(r.Address(), r.Address())),
            DisplacedMayProposeAt = r.OptionalTime(),
        };

        Proposal WithExtension(Proposal proposal) =>
            proposed is not null && proposal is { Party: Party.Owner, Change: NewPolicy change }
                ? proposal with
                {
                    Change = new NewPolicy(change.Policy.WithExtensionOf(proposed))
                    {
                        DropsExtension = !proposed.IsExtended,
                    },
                }
                : proposal;
    }

    private async Task<FeltReader> ReadAsync(
        string view,
        Felt[] arguments,
        BlockId block,
        CancellationToken cancellation
    ) => new(await rpc.CallAsync(Call.Of(address, view, arguments), block, cancellation).ConfigureAwait(false));
}
