using Guardian.Grains.Accounts;
using Guardian.Grains.Feeds;
using Guardian.Grains.Following;
using Guardian.Grains.Guardians;

namespace Guardian.Grains;

/// <summary>Each grain by what identifies it.</summary>
internal static class GrainFactoryExtensions
{
    public static IAccountGrain Account(this IGrainFactory grains, Address account) =>
        grains.GetGrain<IAccountGrain>(account.ToString());

    public static IGuardianGrain Guardian(this IGrainFactory grains, PublicKey key) =>
        grains.GetGrain<IGuardianGrain>(key.ToString());

    public static IFeedGrain Feed(this IGrainFactory grains, string tenant) => grains.GetGrain<IFeedGrain>(tenant);

    public static IFollowerGrain Follower(this IGrainFactory grains) =>
        grains.GetGrain<IFollowerGrain>(IFollowerGrain.Key);
}
