using Guardian.Grains.Feeds;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;

namespace Guardian.Silo.Api;

internal static class ApiSetup
{
    public static IServiceCollection AddApi(this IServiceCollection services) =>
        services
            .AddSingleton<Backends>()
            .AddSingleton<StoredReplies>()
            .AddSingleton<FeedStore>()
            .AddSingleton<IFeedStore>(provider => provider.GetRequiredService<FeedStore>())
            .AddReference();

    public static void MapApi(this WebApplication app)
    {
        ApiRoutes.Map(
            new(app, app.Services.GetRequiredService<Backends>(), app.Services.GetRequiredService<StoredReplies>())
        );
        app.MapReference();
    }
}
