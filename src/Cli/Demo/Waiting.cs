using System.Diagnostics;
using Guardian.Client;
using Guardian.Protocol.Network;
using Guardian.Protocol.Votes;
using Guardian.Starknet;

namespace Guardian.Cli.Demo;

/// <summary>Waits for what a cluster does in the background.</summary>
internal static class Waiting
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(90);

    /// <exception cref="TimeoutException">It has not happened after 90 s.</exception>
    public static async Task<T> ForAsync<T>(string what, Func<Task<T?>> look, CancellationToken cancellation = default)
        where T : class
    {
        for (
            var started = Stopwatch.GetTimestamp();
            Stopwatch.GetElapsedTime(started) < Patience;
            await Task.Delay(25, cancellation)
        )
        {
            if (await look() is { } found)
                return found;
        }

        throw new TimeoutException($"Waited {Patience.TotalSeconds} s in vain for {what}.");
    }

    public static Task<AccountStatus> UntilAsync(
        this IGuardianClient client,
        Address account,
        string what,
        Func<AccountStatus, bool> holds,
        CancellationToken cancellation = default
    ) =>
        ForAsync(
            what,
            async () =>
                await client.GetStatusAsync(account, cancellation) is var status && holds(status) ? status : null,
            cancellation
        );

    /// <summary>Waits until a motion is done, and its transaction known.</summary>
    /// <exception cref="CommandException">It failed.</exception>
    public static Task<Motion> UntilDoneAsync(
        this IGuardianClient client,
        Address account,
        Func<Motion, bool> isIt,
        CancellationToken cancellation = default
    ) =>
        ForAsync(
            "the votes and their transaction",
            async () =>
                (await client.GetStatusAsync(account, cancellation)).Motions.LastOrDefault(isIt) switch
                {
                    { Failure: { } failure } => throw new CommandException($"The motion failed: {failure}"),
                    { Stage: MotionStage.Done } done
                        when done.Transaction is not null || !done.Signed.Ballot.Action.IsOnChain => done,
                    _ => null,
                },
            cancellation
        );

    public static async Task<Motion> CarryAsync(
        this IGuardianClient client,
        SignedBallot ballot,
        CancellationToken cancellation = default
    )
    {
        var hash = (await client.SubmitAsync(ballot, cancellation)).Hash;
        return await client.UntilDoneAsync(ballot.Ballot.Account, motion => motion.Hash == hash, cancellation);
    }
}
