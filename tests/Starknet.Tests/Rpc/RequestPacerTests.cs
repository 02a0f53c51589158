using Guardian.Starknet.Rpc;
using Microsoft.Extensions.Time.Testing;

namespace Guardian.Starknet.Tests.Rpc;

public class RequestPacerTests
{
    private readonly FakeTimeProvider clock = new();

    [Fact]
    public async Task After_a_refusal_an_urgent_request_passes_those_that_wait()
    {
        var pacer = new RequestPacer(clock);
        Assert.True(pacer.WaitAsync(isUrgent: false, default).IsCompleted);
        pacer.RecordRefusal(clock.GetUtcNow());
        var ordinary = Enumerable.Range(0, 16).Select(_ => pacer.WaitAsync(isUrgent: false, default)).ToList();
        var urgent = pacer.WaitAsync(isUrgent: true, default);

        // One turn is due after an eighth of a second, and the clock stops short of the next.

        clock.Advance(TimeSpan.FromMilliseconds(130));

        Assert.Same(urgent, await Task.WhenAny([.. ordinary, urgent]));
    }

    [Fact]
    public void Requests_go_freely_again_half_a_minute_after_the_last_refusal()
    {
        var pacer = new RequestPacer(clock);
        pacer.RecordRefusal(clock.GetUtcNow());
        clock.Advance(TimeSpan.FromSeconds(30));

        Assert.All(Enumerable.Range(0, 100), _ => Assert.True(pacer.WaitAsync(isUrgent: false, default).IsCompleted));
    }

    [Theory]
    [InlineData(""" "error": {"code": -32005, "message": "Too many requests"} """)]
    [InlineData(""" "error": {"code": 429, "message": "Too many requests"} """)]
    public async Task One_refusal_for_rate_does_not_end_a_read(string refusal)
    {
        await using var node = await MockNode.ReplyingAsync(refusal, "\"result\": 7");

        Assert.Equal(7UL, await node.Client().GetBlockNumberAsync());
    }
}
