namespace Guardian.Starknet.Rpc;

/// <summary>
/// Finds the rate that a Starknet node allows. Requests go freely until one is refused for its rate. Then they are
/// spaced out, further after each refusal and closer after each success, and urgent ones go first.
/// </summary>
internal sealed class RequestPacer(TimeProvider clock)
{
    private const double FirstRate = 8,
        LowestRate = 0.5,
        Slowdown = 0.6,
        Speedup = 1.03;

    /// <summary>This long after the last refusal, requests go freely again.</summary>
    private static readonly TimeSpan Memory = TimeSpan.FromSeconds(30);

    private readonly Lock gate = new();
    private readonly Queue<TaskCompletionSource> urgent = [],
        ordinary = [];
    private DateTimeOffset slowedAt,
        nextStart;
    private double perSecond;
    private bool releasing;

    private bool IsPacing => clock.GetUtcNow() - slowedAt < Memory;

    /// <summary>Completes when the request may start.</summary>
    public async Task WaitAsync(bool isUrgent, CancellationToken cancellation)
    {
        TaskCompletionSource turn;
        lock (gate)
        {
            if (!IsPacing && !releasing)
                return;

            (isUrgent ? urgent : ordinary).Enqueue(turn = new(TaskCreationOptions.RunContinuationsAsynchronously));
            if (!releasing)
                _ = ReleaseAsync();
        }

        using (cancellation.Register(() => turn.TrySetCanceled(cancellation)))
            await turn.Task.ConfigureAwait(false);
    }

    public void RecordSuccess()
    {
        lock (gate)
            perSecond = Math.Min(perSecond * Speedup, 10_000);
    }

    /// <param name="startedAt">Requests that were under way together slow the rate only once.</param>
    public void RecordRefusal(DateTimeOffset startedAt)
    {
        lock (gate)
        {
            if (startedAt < slowedAt)
                return;

            perSecond = !IsPacing ? FirstRate : Math.Max(LowestRate, Math.Min(perSecond, 100) * Slowdown);
            slowedAt = clock.GetUtcNow();
            nextStart = slowedAt + TimeSpan.FromSeconds(1 / perSecond);
        }
    }

    private async Task ReleaseAsync()
    {
        while (ReleaseDue() is { } pause)
            await Task.Delay(pause + TimeSpan.FromMilliseconds(1), clock).ConfigureAwait(false);
    }

    /// <summary>The time until the next request may start; null when none waits.</summary>
    private TimeSpan? ReleaseDue()
    {
        lock (gate)
        {
            var now = clock.GetUtcNow();
            while (
                (now >= nextStart || !IsPacing) && (urgent.TryDequeue(out var turn) || ordinary.TryDequeue(out turn))
            )
            {
                if (turn.TrySetResult())
                    nextStart = now + TimeSpan.FromSeconds(1 / perSecond);
            }

            releasing = urgent.Count + ordinary.Count > 0;
            return releasing ? nextStart - now : null;
        }
    }
}
