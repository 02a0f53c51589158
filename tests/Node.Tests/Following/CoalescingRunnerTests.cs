using System.Threading.Channels;
using Guardian.Grains.Following;

namespace Guardian.Node.Tests.Following;

public sealed class CoalescingRunnerTests
{
    [Fact]
    public Task Request_during_any_round_gets_a_later_one_and_those_together_share_it() =>
        Task
            .Factory.StartNew(
                async () =>
                {
                    var begun = Channel.CreateUnbounded<TaskCompletionSource>();
                    var rounds = new CoalescingRunner(() =>
                    {
                        var round = new TaskCompletionSource();
                        begun.Writer.TryWrite(round);
                        return round.Task;
                    });

                    var earlier = rounds.RequestAsync();
                    for (var i = 0; i < 5; i++)
                    {
                        var running = await begun.Reader.ReadAsync().AsTask().WaitAsync(TimeSpan.FromSeconds(30));
                        var later = rounds.RequestAsync();
                        Assert.Same(later, rounds.RequestAsync());
                        Assert.Equal(0, begun.Reader.Count);

                        running.SetResult();
                        await earlier;
                        Assert.False(later.IsCompleted);
                        earlier = later;
                    }
                },
                CancellationToken.None,
                TaskCreationOptions.None,
                new ConcurrentExclusiveSchedulerPair().ExclusiveScheduler
            )
            .Unwrap();
}
