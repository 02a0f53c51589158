using Guardian.Protocol.Policies;
using Guardian.Protocol.Tokens;
using Guardian.Protocol.Words;
using Guardian.Starknet.Abi;
using Guardian.Starknet.Rpc;

namespace Guardian.Protocol.Backtests;

/// <summary>Drafts a policy from what an account has done: its tokens, its calls, and caps that would have asked seldom.</summary>
internal sealed class PolicySuggestion(RpcClient rpc, Felt chainId, Address account, CancellationToken cancellation)
{
    /// <summary>A cap may have asked about, or stopped, one of this many of its token's transactions.</summary>
    private const int Seldom = 20;

    private const int MaxContracts = 64;

    private static readonly ushort[] Shares = [500, 1000, 1500, 2000, 3000, 4000, 5500];

    public async Task<PolicyDraft> DraftAsync(IReadOnlyList<BlockTrace> blocks)
    {
        var own = blocks.SelectMany(block => block.Transactions).Where(traced => traced.IsOwn).ToList();
        var calls = own.SelectMany(traced => traced.Calls).ToList();
        var tokens = await TokensAsync(own, calls).ConfigureAwait(false);
        await History
            .ReadBalancesAsync(
                rpc,
                account,
                blocks,
                [.. tokens.Select(token => Cap.OfShare(token, Cap.Whole))],
                cancellation
            )
            .ConfigureAwait(false);
        var everyCall = calls
            .DistinctBy(call => (call.To, call.Selector))
            .Select(call => new ListedCall(call.To, call.Selector))
            .ToList();
        List<Cap> caps = [.. tokens.Select(token => SmallestQuietCap(token, everyCall, blocks))];

        var others = calls.Where(call => !Erc20.IsStandard(call.Selector)).ToList();
        var presets = others.Select(call => PresetFor(call, caps)).OfType<string>().Distinct().ToList();
        var covered = presets.SelectMany(name => Preset.Expand(name, chainId, caps)).ToList();
        List<DraftCall> entries = [];
        foreach (
            var contract in others
                .Where(call => !covered.Any(entry => entry.Allows(account, call)))
                .GroupBy(call => call.To)
                .OrderByDescending(same => same.Count())
                .Take(MaxContracts)
        )
        {
            var abi = await ListedCallReview.FindAbiAsync(rpc, contract.Key, cancellation).ConfigureAwait(false);
            entries.AddRange(
                contract.GroupBy(
                    call => call.Selector,
                    (selector, same) =>
                        EntryFor([.. same], abi?.Functions.FirstOrDefault(function => function.Selector == selector))
                )
            );
        }

        return new(
            chainId,
            [.. caps.Select(cap => (Token.Find(chainId, cap.Token)?.Symbol ?? $"{cap.Token}", $"{cap.Share / 100}%"))],
            presets
        )
        {
            Calls = entries,
            Notes = [$"Suggested from {Wording.Count(own.Count, "transaction")} of {account}."],
        };
    }

    private static Cap SmallestQuietCap(Address token, List<ListedCall> everyCall, IReadOnlyList<BlockTrace> blocks)
    {
        return Shares.Select(share => Cap.OfShare(token, share)).FirstOrDefault(IsQuiet)
            ?? Cap.OfShare(token, Shares[^1]);

        bool IsQuiet(Cap cap)
        {
            // Every call is listed, so that the cap alone is judged.
            var policy = new Policy([cap])
            {
                Calls = everyCall,
                AllowUnlisted = true,
                FeeBudget = Amount.MaxValue,
            };
            var findings = Replay
                .Run(policy, blocks, new Dictionary<Address, Amount>())
                .Where(finding => finding.Token == token)
                .ToList();
            return findings.Count(finding => finding.Asked is AlertReason.NearCap or AlertReason.OverCap) * Seldom
                <= findings.Count;
        }
    }

    /// <summary>STRK, the known tokens that it holds, and those that it has spent. Anyone can send it a token of any name.</summary>
    private async Task<List<Address>> TokensAsync(List<TransactionTrace> own, List<Call> calls)
    {
        List<Address> tokens = [Token.Strk.Address];
        foreach (var known in Token.KnownOn(chainId))
        {
            if (
                !(
                    await new Erc20(rpc, known.Address)
                        .GetBalanceAsync(account, cancellation: cancellation)
                        .ConfigureAwait(false)
                ).IsZero
            )
                tokens.Add(known.Address);
        }

        var called = calls.Where(call => Erc20.IsStandard(call.Selector)).Select(call => call.To).ToHashSet();
        var spent = own.SelectMany(traced => traced.Movements)
            .Select(move => move.Event.Token)
            .Where(token => called.Contains(token) || Token.Find(chainId, token) is not null);
        var vaults = calls
            .Where(call => PolicyDraft.Redeems(call.Selector))
            .Select(call => call.To)
            .Where(contract => Token.Find(chainId, contract) is null);
        return
        [
            .. tokens
                .Union(spent.CountBy(token => token).OrderByDescending(token => token.Value).Select(token => token.Key))
                .Except(vaults)
                .Take(PolicyLimits.MaxCaps),
        ];
    }

    /// <summary>Only for a preset's fixed contracts: an unknown one with the same entry points may do anything.</summary>
    private string? PresetFor(Call call, List<Cap> caps) =>
        Preset
            .All.FirstOrDefault(preset =>
                preset
                    .CallsOn(chainId)
                    .Any(entry =>
                        entry.Allows(account, call) && entry.Takes.All(token => caps.Exists(cap => cap.Token == token))
                    )
            )
            ?.Name;

    /// <summary>An entry is listed only when it pins every address that the call takes, and one of them to the account.</summary>
    private DraftCall EntryFor(List<Call> same, AbiFunction? function)
    {
        var entry = new ListedCall(same[0].To, same[0].Selector);
        if (function is null)
            return new(entry, null, "Its ABI does not have this call, so find out which argument says who is paid.");

        var addresses = function
            .Layout.Felts.Index()
            .Where(felt => felt.Item.IsAddress)
            .Select(felt => felt.Index)
            .ToList();
        var pins = addresses
            .Where(offset =>
                same.All(call => offset < call.Calldata.Count && call.Calldata[offset] == same[0].Calldata[offset])
            )
            .Select(offset => new Pin(offset, same[0].Calldata[offset]))
            .ToList();
        entry = entry with
        {
            SelfAt = [.. pins.Where(pin => pin.Value == account).Select(pin => pin.Offset)],
            Pins = [.. pins.Where(pin => pin.Value != account)],
        };
        return new(
            entry,
            function.Name,
            function.Layout.FirstVariable is { } array
                    ? $"Nothing in '{array}' can be pinned. List this only if that cannot say who is paid."
                : pins.Count < addresses.Count
                    ? "It has named different addresses. List this only if none of them can be paid what you hold there."
                : entry.SelfAt.Count == 0 ? "It never names the account. List this only if it can pay nobody else."
                : null
        );
    }
}
