using System.IO.Compression;
using System.Text;
using Guardian.Starknet.Rpc;
using Microsoft.AspNetCore.Http;

namespace Guardian.Starknet.Tests.Rpc;

public class RpcFailureTests
{
    [Fact]
    public async Task An_execution_error_carries_its_code_and_the_innermost_reason()
    {
        await using var node = await MockNode.ReplyingAsync(
            """
            "error": {"code": 41, "message": "Execution error", "data": {"transaction_index": 0, "execution_error":
              {"contract_address": "0x1", "error": {"contract_address": "0x2", "error": "0x6e6f7065"}}}}
            """
        );
        var error = await Assert.ThrowsAsync<RpcErrorException>(() => node.Client().GetChainIdAsync());

        Assert.Equal((RpcErrorCode.TransactionExecutionError, "nope"), (error.Code, error.Reason!.Message));
        Assert.Equal(
            $"The node at {node.Origin} refused starknet_chainId: Execution error (code 41): nope",
            error.Message
        );
    }

    [Fact]
    public async Task A_key_that_the_node_repeats_is_hidden_even_when_cut_short()
    {
        const string Keys = $"{MockNode.Key}-1 {MockNode.Key}-2 {MockNode.Key}-3";
        await using var node = await MockNode.ReplyingAsync(
            $$""" "error": {"code": -32000, "message": "Unknown key {{Keys}}", "data": "{{Keys}}"} """,
            $"\"result\": \"{new string('x', 70)}{Keys}\""
        );

        var error = await Assert.ThrowsAsync<RpcErrorException>(() => node.Client().GetChainIdAsync());
        var malformed = await Assert.ThrowsAsync<NodeUnavailableException>(() => node.Client().GetChainIdAsync());
        Assert.DoesNotContain("made-up", $"{error} {error.Reason!.Trace} {malformed} {node.Client()}");
    }

    [Fact]
    public async Task The_whole_url_reaches_the_node()
    {
        string? seen = null;
        await using var node = await MockNode.StartAsync(
            (_, context) =>
            {
                var user = Convert.FromBase64String(
                    context.Request.Headers.Authorization.ToString()["Basic ".Length..]
                );
                seen = $"{Encoding.UTF8.GetString(user)} {context.Request.Path}{context.Request.QueryString}";
                return context.Response.WriteAsync("""{"id": 1, "result": 7}""");
            }
        );

        Assert.Equal(7UL, await node.Client().GetBlockNumberAsync());
        Assert.Equal($"user:{MockNode.Key}-1 /rpc/{MockNode.Key}-2?key={MockNode.Key}-3", seen);
    }

    [Theory]
    [InlineData(200, "<html>", "malformed")]
    [InlineData(200, "", "malformed")]
    [InlineData(200, """{"id": 1}""", "result is missing")]
    [InlineData(200, """{"id": 2, "result": "0x1"}""", "id must be the request's")]
    [InlineData(200, """{"id": 1, "result": null}""", "result must be a felt")]
    [InlineData(401, "No such key", "HTTP status 401")]
    [InlineData(404, "", "Pathfinder and Juno serve /rpc/v0_9")]
    [InlineData(307, "", "HTTP status 307")]
    [InlineData(429, """{"id": 1, "error": {"code": 429}}""", "HTTP status 429")]
    [InlineData(503, "", "HTTP status 503")]
    public async Task An_unusable_reply_is_named(int status, string body, string expected)
    {
        await using var node = await MockNode.StartAsync(
            (_, context) =>
            {
                context.Response.StatusCode = status;
                context.Response.Headers.Location = "/elsewhere";
                return context.Response.WriteAsync(body);
            }
        );

        await AssertUnavailable(node.Client(new() { RateLimitWait = TimeSpan.Zero }), expected);
        Assert.Single(node.Requests);
    }

    [Fact]
    public async Task A_dropped_connection_is_named()
    {
        await using var node = await MockNode.StartAsync(
            (_, context) =>
            {
                context.Abort();
                return Task.CompletedTask;
            }
        );
        await AssertUnavailable(node.Client(), "the connection failed");
    }

    [Theory]
    [InlineData("gzip", "limit of 100000 bytes")]
    [InlineData("br", "the connection failed")]
    public async Task A_compressed_reply_is_limited_by_its_true_size(string claimedEncoding, string expected)
    {
        await using var node = await MockNode.StartAsync(
            async (_, context) =>
            {
                context.Response.Headers.ContentEncoding = claimedEncoding;
                await using var zipped = new GZipStream(context.Response.Body, CompressionLevel.Optimal);
                await zipped.WriteAsync(new byte[1 << 20]);
            }
        );
        await AssertUnavailable(node.Client(new() { MaxReplyBytes = 100_000 }), expected);
    }

    [Fact]
    public async Task A_reply_that_stalls_times_out_or_is_cancelled()
    {
        await using var node = await MockNode.StartAsync(
            async (_, context) =>
            {
                await context.Response.WriteAsync("{");
                await Task.Delay(Timeout.Infinite, context.RequestAborted);
            }
        );
        await AssertUnavailable(node.Client(new() { Timeout = TimeSpan.FromSeconds(0.3) }), "no reply within");

        using var cancellation = new CancellationTokenSource(50);
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() =>
            node.Client().GetChainIdAsync(cancellation.Token)
        );
    }

    [Fact]
    public void A_url_that_is_not_http_is_refused_without_being_shown()
    {
        var error = Assert.Throws<ArgumentException>(() => new RpcClient(new($"ws://127.0.0.1/{MockNode.Key}")));
        Assert.DoesNotContain(MockNode.Key, error.Message);
    }

    private static async Task AssertUnavailable(RpcClient rpc, string expected)
    {
        var error = await Assert.ThrowsAsync<NodeUnavailableException>(() => rpc.GetChainIdAsync());
        Assert.Contains(expected, error.Message);
        Assert.DoesNotContain(MockNode.Key, error.ToString());
    }
}
