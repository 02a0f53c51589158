using Guardian.Bench.Chain;
using Guardian.Bench.Reporting;

namespace Guardian.Bench.Defence;

/// <summary>A thousand users say "not me" in the same instant, after a few who say it alone.</summary>
internal static class WaveBenchmark
{
    private const int Wave = 1000,
        Alone = 3,
        QuietBlocks = 30;

    public static async Task MeasureAsync(BenchmarkReport report, CancellationToken cancellation)
    {
        var prices = await DefencePrices.TryMeasureAsync(cancellation);
        await using var guarded = await GuardedDeployment.StartAsync(Alone + Wave, Alone + Wave, cancellation);
        var all = Users.Range(1, Alone + Wave);
        await guarded.AskedAsync(all, all.Max(guarded.AddTheft));

        List<Outcome> singles = [];
        foreach (var account in all[..Alone])
            singles.Add(await DefendAsync(guarded, [account]));
        var (one, wave) = (singles.MinBy(single => single.LastFreeze)!, await DefendAsync(guarded, all[Alone..]));

        const string Linear = "1,000 × one account";
        report.Add(
            new Figure("Time to the last freeze", wave.LastFreeze, "s").Against(
                Linear,
                Wave * one.LastFreeze,
                Target.AtMost(1)
            ),
            new Figure("Time to the last rotation", wave.LastRotation, "s").Against(
                Linear,
                Wave * one.LastRotation,
                Target.AtMost(1)
            ),
            new Figure("Accounts not rotated", wave.Dropped, "") { Target = Target.AtMost(0) },
            new Figure("Transactions paid for", wave.Paid.Count, "").Against(
                Linear,
                Wave * one.Paid.Count,
                Target.AtMost(1)
            )
        );
        if (prices is null)
            report.Absent.Add("the fees, which need starknet-devnet.");
        else
            report.Add(new Figure("Fees", prices.Of(wave.Paid), "STRK").Against(Linear, Wave * prices.Of(one.Paid)));
    }

    private static async Task<Outcome> DefendAsync(GuardedDeployment guarded, Address[] accounts)
    {
        var started = (await Task.WhenAll(accounts.Select(guarded.DenyAsync))).Min();

        // It ends when all are rotated, or when the relayers have sent nothing for a while.
        var (chain, first) = (guarded.Chain, guarded.Chain.Head);
        await guarded.UntilAsync(() =>
            accounts.All(guarded.IsRotated)
            || chain.Head > chain.Submissions.Values.Select(sent => sent.Block).Append(first).Max() + QuietBlocks
        );

        var (executed, rotated) = (guarded.ExecutedByAccount(), accounts.Where(guarded.IsRotated).ToHashSet());
        if (rotated.Count == 0)
            throw new BenchException("No account was rotated.");
        double Last(Func<Submission, bool> counts) =>
            rotated.Max(account =>
                GuardedDeployment.Milliseconds(started, chain.Block(executed[account].First(counts).Block)!.ClosedAt)
                / 1000
            );
        return new(
            Last(_ => true),
            Last(sent => sent.Rotates),
            accounts.Length - rotated.Count,
            [.. chain.Submissions.Values.Where(sent => accounts.Contains(sent.Call.To))]
        );
    }

    /// <param name="LastFreeze">Seconds until its block closed. A rotation freezes too.</param>
    private sealed record Outcome(double LastFreeze, double LastRotation, int Dropped, List<Submission> Paid);
}
