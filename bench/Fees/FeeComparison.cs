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
            await MeasureCappedAsync(
                "Guardian, amount",
                count,
                token => Cap.OfAmount(token, 1_000_000_000_000_000_000UL),
                1.25
            );
            await MeasureCappedAsync("Guardian, share", count, token => Cap.OfShare(token, 5000), 1.4);
        }

        return rows;
    }

    private async Task MeasurePlainAsync(string name, SendingAccount account)
    {
        foreach (var (label, calls) in new[] { (Transfer, chain.Transfer), (Swap, chain.Swap(account.Address)) })
        {
            var receipt = await chain.SendAsync(account, calls);
            baselines.TryAdd(label, receipt);
            rows.Add(Row(name, null, label, receipt, baselines[label], null));
        }
    }

    private async Task MeasureCappedAsync(string name, int count, Func<Address, Cap> cap, double target)
    {
        var policy = new Policy([.. chain.Tokens.Take(count).Select(cap)]);
        var plan = new NewAccount(owner.PublicKey, default, GuardianSet.Of(1, guardian.PublicKey), policy, 0u);
        await chain.NextQuarterAsync();
        var account = await chain.OpenAsync(plan.ToTransaction(), owner);
        async Task TransferAsync(string label, double? limit = null) =>
            rows.Add(
                Row(name, count, label, await chain.SendAsync(account, chain.Transfer), baselines[Transfer], limit)
            );

        await TransferAsync("first spend");
        await TransferAsync(Transfer, target);
        rows.Add(
            Row(name, count, Swap, await chain.SendAsync(account, chain.Swap(account.Address)), baselines[Swap], null)
        );
        for (var entry = 2; entry <= 5; entry++)
        {
            await chain.NextQuarterAsync();
            await TransferAsync($"first use of entry {entry}");
        }

        await TransferAsync("full window", target);
        await chain.NextQuarterAsync();
        await TransferAsync("full window, in a new quarter", target);
    }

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
