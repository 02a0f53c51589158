using System.Text.Json;
using Guardian.Protocol.Contract;
using Guardian.Starknet;

namespace Guardian.Cli.Tests.Accounts;

public sealed class DeployTests
{
    [Theory, OnBothChains]
    public async Task A_new_user_declares_funds_and_deploys(ChainKind kind)
    {
        await using var chain = await TestChain.StartAsync(kind);
        using var home = await Household.WithKeysAsync(chain);
        string[] declare = ["contract", "declare", .. home.Payer, "--yes"];
        string[] deploy = [.. home.Deploy, .. home.Owner.Flags];
        await home.RefusesAsync("guardian contract declare", deploy);
        Assert.Equal("done", (await home.JsonAsync(declare)).GetProperty("status").GetString());
        Assert.Contains("declared already", await home.Shell.SucceedsAsync(declare));

        await home.RefusesAsync("must differ", [.. deploy, "--guardian", home.Owner.Public]);
        await home.RefusesAsync("from 1 to 3", [.. deploy, "--quorum", "4"]);
        await home.RefusesAsync("--owner needs a payer", [.. home.Deploy, "--owner", home.Owner.Public]);

        var unfunded = await home.RunAsync(deploy);
        Assert.Equal("needs_funds", unfunded.GetProperty("status").GetString());
        var address = unfunded.GetProperty("account").Deserialize<Address>();
        await chain.Dev.MintAsync(address, unfunded.GetProperty("amount").Deserialize<Amount>());
        await home.SendAsync(deploy);

        Assert.Equal(AccountClass.Hash, await chain.Client.GetClassHashAtAsync(address));
        var state = await new AccountContract(chain.Client, address).GetStateAsync();
        Assert.Equal(
            (home.Owner.Secret.PublicKey, home.Recovery.Secret.PublicKey, 2),
            (state.Owner, state.Recovery, state.Guardians.Quorum)
        );
        Assert.Equal(
            "deployed_already",
            (await home.RunAsync([.. deploy, .. home.Payer])).GetProperty("status").GetString()
        );
    }
}
