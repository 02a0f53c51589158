using Guardian.Protocol.Accounts;
using Guardian.Protocol.Contract;
using Guardian.Protocol.Policies;
using Guardian.Starknet.Accounts;
using Guardian.Starknet.Chain;

namespace Guardian.Bench.Fees;

/// <summary>Sends the same calls from each kind of account, and sets the receipts against OpenZeppelin's.</summary>
internal sealed class FeeComparison(FeeChain chain)
{
    private const string Transfer = "transfer";
    private const string Swap = "approve and swap";
    private const double SwapTarget = 1.35;

    // Argent 0.4.0, which devnet declares.
    private static readonly Felt ArgentClass = Felt.Parse(
        "0x036078334509b514626504edc9fb252328d1a240e4e948bef8d0c08dff45927f"
    );

    private readonly PrivateKey owner = PrivateKey.Parse("0x101");
    private readonly PrivateKey guardian = PrivateKey.Parse("0x102");
    private readonly List<FeeRow> rows = [];
    private readonly Dictionary<string, Receipt> baselines = [];

    public async Task<IReadOnlyList<FeeRow>> RunAsync()
    {
        await MeasurePlainAsync("OpenZeppelin", chain.OpenZeppelin);

        // Its constructor takes a signer and an optional one. Variant 0 is a STARK key, and also Some.
        Felt[] keys = [0u, owner.PublicKey, 0u, 0u, guardian.PublicKey];
        await MeasurePlainAsync(
            "Argent with a guardian",
            await chain.OpenAsync(new(ArgentClass, 0u, keys), new BothKeys(owner, guardian))
        );

        foreach (var count in new[] { 1, 16 })
        {
            await MeasureCappedAsync("Guardian, amount", Listing(count, OfAmount), 1.18, 1.25);
            await MeasureCappedAsync("Guardian, share", Listing(count, token => Cap.OfShare(token, 5000)), 1.29, 1.4);
            await MeasureVariantAsync("No listed calls", Listing(count, OfAmount) with { Calls = null });
        }

        var one = Listing(1, OfAmount);
        var strk = one.Caps[0].Token;
        await MeasureVariantAsync("With a total", one with { Total = new(1_000_000u, [new(strk, 1_000_000u)]) });
        await MeasureVariantAsync(
            "With a pinned felt",
            one with
            {
                Calls = [one.Calls![0] with { Pins = [new(0, 2u)] }],
            }
        );
        await MeasureVariantAsync("Trusting another", one with { Trusted = [new(new(0xabcu), [strk])] });
        await MeasureVariantAsync("Trusting the payee", one with { Trusted = [new(chain.Payee, [strk])] });
        return rows;
    }

    private static Cap OfAmount(Address token) => Cap.OfAmount(token, 1_000_000_000_000_000_000UL);

    private Policy Listing(int count, Func<Address, Cap> cap) =>
        new([.. chain.Tokens.Take(count).Select(cap)]) { Calls = [ListedCall.Of(chain.Exchange, "play")] };

    private async Task MeasurePlainAsync(string name, SendingAccount account)
    {
        foreach (var (label, calls) in new[] { (Transfer, chain.Transfer), (Swap, chain.Swap(account.Address)) })
        {
            var receipt = await chain.SendAsync(account, calls);
            baselines.TryAdd(label, receipt);
            rows.Add(Row(name, null, label, receipt, baselines[label], null));
        }
    }

    private async Task MeasureCappedAsync(string name, Policy policy, double target, double fullWindowTarget)
    {
        var account = await OpenAsync(policy);
        Task TransferAsync(string label, double? limit = null) =>
            MeasureAsync(name, policy, account, label, chain.Transfer, Transfer, limit);

        await TransferAsync("first spend");
        await TransferAsync(Transfer, target);
        await MeasureAsync(name, policy, account, Swap, chain.Swap(account.Address), Swap, SwapTarget);

        // Against an exact approval from OpenZeppelin's account, which unlike an unlimited one leaves no allowance.
        await MeasureAsync(
            name,
            policy,
            account,
            "unlimited approval and swap",
            chain.Swap(account.Address, unlimited: true),
            Swap
        );
        for (var entry = 2; entry <= 5; entry++)
        {
            await chain.NextQuarterAsync();
            await TransferAsync($"first use of entry {entry}");
        }

        await TransferAsync("full window", fullWindowTarget);
        await chain.NextQuarterAsync();
        await TransferAsync("full window, in a new quarter", fullWindowTarget);
    }

    /// <summary>For a policy that differs from the first in one setting, to show what that setting costs.</summary>
    private async Task MeasureVariantAsync(string name, Policy policy)
    {
        var account = await OpenAsync(policy);
        await chain.SendAsync(account, [.. chain.Transfer, .. chain.Swap(account.Address)]);
        await MeasureAsync(name, policy, account, Transfer, chain.Transfer, Transfer);
        await MeasureAsync(name, policy, account, Swap, chain.Swap(account.Address), Swap);
    }

    private async Task<SendingAccount> OpenAsync(Policy policy)
    {
        var plan = new NewAccount(owner.PublicKey, default, GuardianSet.Of(1, guardian.PublicKey), policy, 0u)
        {
            Class = NewAccount.SecondClassHash,
        };
        await chain.NextQuarterAsync();
        return await chain.OpenAsync(plan.ToTransaction(), owner);
    }

    private async Task MeasureAsync(
        string name,
        Policy policy,
        SendingAccount account,
        string label,
        Call[] calls,
        string baseline,
        double? target = null
    ) =>
        rows.Add(
            Row(name, policy.Caps.Count, label, await chain.SendAsync(account, calls), baselines[baseline], target)
        );

    private static FeeRow Row(
        string account,
        int? tokens,
        string label,
        Receipt receipt,
        Receipt baseline,
        double? target
    )
    {
        static ulong Gas(Receipt of) =>
            of.L2Gas ?? throw new BenchException("starknet-devnet gave a receipt with no L2 gas.");

        var feeRatio = (double)receipt.ActualFee.ToBigInteger() / (double)baseline.ActualFee.ToBigInteger();
        return new(
            account,
            tokens,
            label,
            Gas(receipt),
            receipt.ActualFee,
            (double)Gas(receipt) / Gas(baseline),
            feeRatio,
            target
        );
    }

    private sealed class BothKeys(PrivateKey first, PrivateKey second) : ITransactionSigner
    {
        public IReadOnlyList<Felt> SignTransaction(Felt hash) =>
            [.. first.SignTransaction(hash), .. second.SignTransaction(hash)];
    }
}
