using System.Net.Http.Json;
using Guardian.Grains.Notices;
using Guardian.Protocol;
using Guardian.Protocol.Contract;
using Guardian.Sandbox;

namespace Guardian.Node.Tests.Story;

[Collection(OneNode.Name)]
public sealed class PortfolioPageTests(Trials trials)
{
    [Fact]
    public async Task Page_names_a_refused_call_and_no_locks_the_key_out()
    {
        await using var phone = await Phone.OpenAsync();
        var node = await trials.GetAsync(ChainKind.Sandbox);
        var vault = new Vault(node.Chain.Accounts[^1], await node.Chain.DeployAsync("vault", DevChain.Strk));
        var user = await node.EnrolAsync(adjust: policy => policy with { Calls = vault.Entries });
        await user.As(user.Owner).InvokeAsync([vault.Redeem(1u, new(0x5u), user.Address)], TestChain.Unestimated);

        await phone.OpenAsync((await node.LetterAsync(user, NoticeKind.WasThisYou)).Link!);

        await phone.ShowsAsync($"tried a call to {vault.Address} that your policy does not allow");
        await phone.SnapAsync("refused-call");
        await phone.PressAsync("No, it was not me");
        await phone.ShowsAsync("The stolen key is locked out.");
    }

    [Fact]
    public async Task Answer_page_says_whether_its_guardian_knows_a_class()
    {
        var chain = await trials.ChainAsync(ChainKind.Sandbox);
        await using var trial = await Trial.StartAsync(chain.Client, settings =>
            settings with
            {
                AccountClass = 0x123u,
            }
        );
        var user = await User.DeployAsync(chain.Client, trial.Guardians);
        using var http = new HttpClient { BaseAddress = trial.Node.PublicUrl };

        Assert.Contains("knows that code", await DescribeAsync(AccountClass.Second.Hash));
        Assert.Contains("knows that code", await DescribeAsync(0x123u));
        Assert.Contains("does not know that code", await DescribeAsync(0x124u));

        async Task<string> DescribeAsync(Felt classHash)
        {
            var ballot = await user.DraftAsync(new MakeChange(new NewCode(classHash)));
            using var reply = await http.PostAsJsonAsync(
                "page/v1/ballot",
                new Silo.Pages.AnswerRequest(ballot),
                ProtocolJson.Options
            );
            var body = await reply.Content.ReadAsStringAsync();
            Assert.True(reply.IsSuccessStatusCode, body);
            return body;
        }
    }
}
