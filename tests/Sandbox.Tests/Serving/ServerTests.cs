using System.Net;
using System.Text;
using System.Text.Json;
using Guardian.Sandbox.Rpc;
using Guardian.Starknet.Rpc;

namespace Guardian.Sandbox.Tests.Serving;

public sealed class ServerTests : IAsyncLifetime
{
    private const string Height = """{"jsonrpc":"2.0","id":7,"method":"starknet_blockNumber"}""";

    private static readonly HttpClient Http = new();

    private TestChain chain = null!;

    public async ValueTask InitializeAsync() => chain = await TestChain.StartAsync(ChainKind.Sandbox);

    public ValueTask DisposeAsync() => chain.DisposeAsync();

    [Theory]
    [InlineData("/", "application/json", HttpStatusCode.OK)]
    [InlineData("/rpc", "application/json", HttpStatusCode.OK)]
    [InlineData("/other", "application/json", HttpStatusCode.NotFound)]
    [InlineData("/rpc", "text/plain", HttpStatusCode.UnsupportedMediaType)]
    public async Task It_takes_json_at_two_paths_on_loopback(string path, string type, HttpStatusCode status)
    {
        Assert.Equal("127.0.0.1", chain.Url.Host);
        using var response = await Http.PostAsync(
            new Uri(chain.Url, path),
            new StringContent(Height, Encoding.UTF8, type)
        );
        Assert.Equal(status, response.StatusCode);
    }

    [Fact]
    public async Task A_batch_gets_a_reply_for_each_request_but_a_notification()
    {
        var replies = await PostAsync($$"""[{"jsonrpc":"2.0","method":"devnet_createBlock"}, {{Height}}, 5]""");
        Assert.Equal(2, replies.GetArrayLength());
        Assert.Equal((7, 1), (replies[0].GetProperty("id").GetInt32(), replies[0].GetProperty("result").GetInt32()));
        Assert.Equal(RpcErrorCode.InvalidRequest, CodeOf(replies[1]));
    }

    [Fact]
    public async Task Batches_depth_and_bodies_are_limited()
    {
        Assert.Equal(Dispatcher.MaxBatch, (await PostAsync(Batch(Dispatcher.MaxBatch))).GetArrayLength());
        Assert.Equal(RpcErrorCode.InvalidRequest, CodeOf(await PostAsync(Batch(Dispatcher.MaxBatch + 1))));
        Assert.Equal(RpcErrorCode.InvalidRequest, CodeOf(await PostAsync(Batch(0))));
        Assert.Equal(RpcErrorCode.ParseError, CodeOf(await PostAsync(new string('[', 99) + new string(']', 99))));

        using var huge = new HttpRequestMessage(HttpMethod.Post, chain.Url);
        huge.Content = Json(Height.PadRight(HttpEndpoint.MaxBodyBytes + 1));
        huge.Headers.ExpectContinue = true;
        using var response = await Http.SendAsync(huge);
        Assert.Equal(HttpStatusCode.RequestEntityTooLarge, response.StatusCode);

        static string Batch(int size) => $"[{string.Join(',', Enumerable.Repeat(Height, size))}]";
    }

    [Theory]
    [InlineData("starknet_getNonce", """["latest"]""", "contract_address is missing")]
    [InlineData("starknet_getNonce", """["latest", "zebra"]""", "contract_address is invalid")]
    [InlineData("starknet_getNonce", """["newest", "0x1"]""", "block id")]
    [InlineData("starknet_getNonce", """[{"block_number": -1}, "0x1"]""", "block_number is invalid")]
    [InlineData("starknet_call", """[[], "latest"]""", "request must be an object")]
    [InlineData("starknet_getEvents", """[{"chunk_size": 0}]""", "chunk_size")]
    [InlineData("starknet_getEvents", """[{"chunk_size": 1, "keys": [null]}]""", "keys")]
    [InlineData("starknet_estimateFee", """[[null], [], "latest"]""", "must be an object")]
    [InlineData("starknet_estimateFee", """[[], ["SKIP_FEE_CHARGE"], "latest"]""", "SKIP_VALIDATE")]
    [InlineData("starknet_addInvokeTransaction", """[{"type": "INVOKE", "version": "0x1"}]""", "version")]
    [InlineData("devnet_mint", """{"address": "0x1", "amount": -1}""", "amount")]
    [InlineData("devnet_mint", """{"address": "0x1", "amount": 1.5}""", "amount")]
    [InlineData("devnet_mint", """{"address": "0x1", "amount": 1e999999999}""", "amount")]
    [InlineData("devnet_mint", """{"address": "0x1", "amount": 1, "unit": "BTC"}""", "unit")]
    [InlineData("devnet_increaseTime", """{"time": 18446744073709551615}""", "9999")]
    public async Task A_bad_parameter_is_named_and_changes_nothing(string method, string parameters, string cause)
    {
        var reply = await PostAsync($$"""{"jsonrpc":"2.0","id":1,"method":"{{method}}","params":{{parameters}}}""");
        Assert.Equal(RpcErrorCode.InvalidParams, CodeOf(reply));
        Assert.Contains(cause, reply.GetProperty("error").GetProperty("message").GetString());
        Assert.Equal(0u, await chain.Client.GetBlockNumberAsync());
    }

    [Fact]
    public async Task Calldata_and_event_pages_have_starknets_limits()
    {
        var sending = chain.Payer.InvokeAsync(
            [Call.Of(DevChain.Strk, "transfer", new Felt[5000])],
            TestChain.Unestimated
        );
        Assert.Contains("at most 5000", (await Assert.ThrowsAsync<RpcErrorException>(() => sending)).Message);
        var paging = chain.Client.GetEventsAsync(new(default, default) { PageSize = EventQuery.MaxPage + 1 });
        Assert.Equal(RpcErrorCode.PageSizeTooBig, (await Assert.ThrowsAsync<RpcErrorException>(() => paging)).Code);
    }

    [Fact]
    public async Task An_unknown_method_is_refused_by_name()
    {
        var error = await Assert.ThrowsAsync<RpcErrorException>(() =>
            chain.Client.RequestAsync("starknet_traceTransaction")
        );
        Assert.Equal(RpcErrorCode.MethodNotFound, error.Code);
        Assert.Contains("starknet_traceTransaction", error.Reason!.Message);
    }

    [Fact]
    public async Task Accounts_can_send_at_the_same_time()
    {
        var recipient = new Address(77);
        await Task.WhenAll(
            chain.Accounts.Select(async account =>
            {
                for (var i = 0; i < 10; i++)
                    (
                        await account.InvokeAsync([Call.Of(DevChain.Strk, "transfer", recipient, 1, 0)])
                    ).EnsureSucceeded();
            })
        );
        Assert.Equal((90u, 90u), (await chain.BalanceAsync(recipient), await chain.Client.GetBlockNumberAsync()));
    }

    [Fact]
    public async Task Sandboxes_share_no_state()
    {
        await chain.Dev.MintAsync(new(77), 1);
        await using var other = await TestChain.StartAsync(ChainKind.Sandbox);
        Assert.Equal(Amount.Zero, await other.BalanceAsync(new(77)));
    }

    [Fact]
    public async Task A_port_in_use_is_reported() =>
        await Assert.ThrowsAsync<IOException>(() => SandboxServer.StartAsync(new() { Port = chain.Url.Port }));

    private static StringContent Json(string body) => new(body, Encoding.UTF8, "application/json");

    private static RpcErrorCode CodeOf(JsonElement reply) =>
        (RpcErrorCode)reply.GetProperty("error").GetProperty("code").GetInt32();

    private async Task<JsonElement> PostAsync(string body)
    {
        using var response = await Http.PostAsync(chain.Url, Json(body));
        return JsonElement.Parse(await response.Content.ReadAsStringAsync());
    }
}
