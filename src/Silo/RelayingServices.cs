using Guardian.Grains.Relaying;
using Microsoft.Extensions.DependencyInjection;

namespace Guardian.Silo;

internal static class RelayingServices
{
    public static IServiceCollection AddRelaying(this IServiceCollection services, NodeSettings settings) =>
        services.AddSingleton(settings.Payer).AddSingleton<IRelay, RelayPool>();
}
